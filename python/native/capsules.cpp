#include "python/native/capsules.h"

namespace shiftwork::python {
namespace {

namespace nb = nanobind;

// A consumer may release a schema's children one by one, so each borrows from the original by itself.
struct SchemaLoan {
  Schema original;
  std::vector<Owned<ArrowSchema>> children;
  std::vector<ArrowSchema*> pointers;
  Owned<ArrowSchema> dictionary;
};

void lend(const Schema& original, const ArrowSchema& part, ArrowSchema& out) {
  auto loan = std::make_unique<SchemaLoan>();
  loan->original = original;
  loan->children.resize(part.n_children);
  for (int64_t index = 0; index < part.n_children; ++index) {
    loan->pointers.push_back(&loan->children[index].value);
    lend(original, *part.children[index], *loan->pointers.back());
  }
  if (part.dictionary != nullptr) lend(original, *part.dictionary, loan->dictionary.value);
  out = part;
  out.children = loan->pointers.data();
  out.dictionary = part.dictionary != nullptr ? &loan->dictionary.value : nullptr;
  out.private_data = loan.release();
  out.release = [](ArrowSchema* schema) {
    delete static_cast<SchemaLoan*>(schema->private_data);
    schema->release = nullptr;
  };
}

struct Stream {
  Schema schema;
  std::shared_ptr<Run> run;
  nb::object source;
  std::chrono::steady_clock::time_point next_visit;
  int status = 0;
  std::string message;
};

Stream& stream_of(ArrowArrayStream* stream) { return *static_cast<Stream*>(stream->private_data); }

int give_schema(ArrowArrayStream* stream, ArrowSchema* out) try {
  const Schema& schema = stream_of(stream).schema;
  lend(schema, schema.owned->value, *out);
  return 0;
} catch (const std::bad_alloc&) {
  return ENOMEM;
}

// Calls a method of the source until that is not interrupted, and says whether it was.
bool call_through_interrupts(Stream& stream, const char* method) {
  for (bool interrupted = false;; interrupted = true) {
    try {
      stream.source.attr(method)();
      return interrupted;
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) return interrupted;
    }
  }
}

// An exception cannot pass through the C interface, so the consumer raises its own, with this one's name and message.
void note_failure(Stream& stream, const nb::python_error& error) {
  nb::object described = nb::str("{}: {}").format(error.type().attr("__name__"), error.value());
  stream.message = nb::bytes(described.attr("encode")("utf-8", "backslashreplace")).c_str();
  stream.status = error.matches(PyExc_OSError) ? EIO : error.matches(PyExc_MemoryError) ? ENOMEM : EINVAL;
  if (!error.matches(PyExc_KeyboardInterrupt)) return;
  // Raised again, so that a loop that catches the consumer's exceptions still ends. A finalizer would swallow it.
  call_through_interrupts(stream, "stop");
  PyErr_SetInterrupt();
}

// Waiting for the GIL can take longer than parsing a batch, so Python is visited only often enough for signals,
// progress and warnings, and at the end.
constexpr std::chrono::milliseconds kVisitInterval(50);

std::optional<Batch> take_without_python(Stream& stream) {
  if (std::chrono::steady_clock::now() >= stream.next_visit) return std::nullopt;
  std::optional<nb::gil_scoped_release> released;
  if (PyGILState_Check() != 0) released.emplace();
  return stream.run->take_batch(kVisitInterval);
}

int give_next(ArrowArrayStream* raw, ArrowArray* out) {
  Stream& stream = stream_of(raw);
  if (stream.status != 0) return stream.status;
  if (!nb::is_alive()) return ECANCELED;
  if (std::optional<Batch> batch = take_without_python(stream)) {
    *out = std::exchange(batch->value, {});
    return 0;
  }
  nb::gil_scoped_acquire gil;
  try {
    try {
      nb::object batch = stream.source.attr("next_batch")();
      *out = batch.is_none() ? ArrowArray{} : std::exchange(nb::cast<Batch&>(batch).value, {});
    } catch (const nb::python_error& error) {
      note_failure(stream, error);
    }
  } catch (const std::exception&) {
    stream.status = EIO;
  }
  stream.next_visit = std::chrono::steady_clock::now() + kVisitInterval;
  return stream.status;
}

void release_stream(ArrowArrayStream* raw) {
  std::unique_ptr<Stream> stream(&stream_of(raw));
  raw->release = nullptr;
  // Once Python is ending, the package has stopped all threads, and a foreign thread must not ask for the GIL.
  if (Py_IsInitialized() == 0) {
    stream->source.release();
    return;
  }
  nb::gil_scoped_acquire gil;
  nb::error_scope exception_in_flight;
  const bool interrupted = call_through_interrupts(*stream, "close");
  stream.reset();
  if (interrupted) PyErr_SetInterrupt();
}

template <class Struct>
nb::capsule capsule_of(Owned<Struct> owned, const char* name) {
  return {new Struct(std::exchange(owned.value, {})), name, [](void* pointer) noexcept {
            std::unique_ptr<Struct> held(static_cast<Struct*>(pointer));
            if (held->release != nullptr) held->release(held.get());
          }};
}

}  // namespace

nb::capsule schema_capsule(const Schema& schema) {
  Owned<ArrowSchema> loan;
  lend(schema, schema.owned->value, loan.value);
  return capsule_of(std::move(loan), "arrow_schema");
}

nb::capsule stream_capsule(Run& run, nb::object source) {
  Owned<ArrowArrayStream> stream;
  stream.value = {give_schema, give_next, [](ArrowArrayStream* raw) { return stream_of(raw).message.c_str(); },
                  release_stream, new Stream{{run.schema()}, run.shared_from_this(), std::move(source)}};
  return capsule_of(std::move(stream), "arrow_array_stream");
}

}  // namespace shiftwork::python
