// The module shiftwork._native, which _native.pyi describes. Text crosses as bytes, since paths and records need not
// be UTF-8.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>

#include "python/native/rows.h"
#include "shiftwork/compile.h"

namespace shiftwork::python {
namespace {

namespace nb = nanobind;

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
std::string string_of(const nb::bytes& bytes) { return std::string(view_of(bytes)); }
nb::bytes bytes_of(std::string_view text) { return nb::bytes(text.data(), text.size()); }

nb::list bytes_of_each(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(bytes_of(text));
  return list;
}

void raise_in_python(const std::exception_ptr& thrown, void*) {
  auto raise = [](const char* maker, auto... arguments) {
    nb::object error = nb::module_::import_("shiftwork._errors").attr(maker)(arguments...);
    PyErr_SetObject(error.type().ptr(), error.ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const GrammarError& error) {
    raise("grammar_error", bytes_of(error.what()), bytes_of(error.file), error.where.line, error.where.column,
          bytes_of(error.source_line));
  } catch (const Error& error) {
    bool from_system = error.kind() == Error::Kind::kIo || error.kind() == Error::Kind::kClosedPipe;
    raise(from_system ? "system_error" : "plain_error", bytes_of(error.what()));
  }
}

nb::dict flags() {
  nb::dict takes_value;
  for (const JobFlag& flag : job_flags())
    takes_value[nb::str(flag.name.data(), flag.name.size())] = !flag.value.empty();
  return takes_value;
}

nb::tuple compile(const nb::bytes& text, bool is_bison, const std::string& name, const std::string& method,
                  const std::string& table_encoding) {
  std::vector<std::string> warnings;
  CompileOptions options{name, method, table_encoding, [&](const std::string& line) { warnings.push_back(line); }};
  std::string source = string_of(text);
  std::optional<Tables> tables;
  {
    nb::gil_scoped_release released;
    tables = is_bison ? compile_bison(source, options) : compile_lr(source, options);
  }
  return nb::make_tuple(*tables, bytes_of_each(warnings));
}

// An item of a list keeps its commas, at which the flag's text would be split.
void add_item(Run& run, const std::string& flag, const nb::bytes& item) {
  JobOptions& options = run.options;
  if (flag == "--select") return options.select.push_back(string_of(item));
  if (flag == "--null") return options.null.push_back(string_of(item));
  if (flag == "--types") return options.types.push_back(string_of(item));
  set_job_flag(options, flag, string_of(item));
}

nb::dict reject_dict(const KeptReject& reject) {
  const RejectedRecord& numbers = reject.numbers;
  nb::dict dict;
  dict["file"] = bytes_of(reject.file);
  dict["line"] = numbers.line;
  dict["column"] = numbers.column;
  dict["offset"] = numbers.offset;
  dict["message"] = bytes_of(reject.message);
  dict["expected"] = bytes_of_each(reject.expected);
  dict["text"] = bytes_of(reject.text);
  dict["record_offset"] = numbers.record_offset;
  dict["record_length"] = numbers.record_length;
  if (numbers.token_index) dict["token_index"] = *numbers.token_index;
  return dict;
}

nb::tuple take_news(Run& run) {
  Run::News news = run.take_news();
  nb::list rejects;
  for (const KeptReject& reject : news.rejects) rejects.append(reject_dict(reject));
  const JobProgress& progress = news.progress;
  return nb::make_tuple(bytes_of_each(news.warnings), bytes_of_each(news.notes), rejects,
                        nb::make_tuple(progress.bytes_done, progress.bytes_total, progress.accepted, news.rejected));
}

void define_run(nb::module_& module) {
  nb::enum_<Run::Step>(module, "Step")
      .value("OPEN", Run::Step::kOpen)
      .value("DESCRIBE", Run::Step::kDescribe)
      .value("READ", Run::Step::kRead)
      .value("CONVERT", Run::Step::kConvert);
  // Made by C++, so that a thread can outlive the Python object without needing the GIL to let go of it.
  module.def("new_run", [] { return std::make_shared<Run>(); });
  nb::class_<Run>(module, "Run")
      .def("set_flag", [](Run& run, const std::string& flag,
                          const nb::bytes& value) { set_job_flag(run.options, flag, string_of(value)); })
      .def("add_item", add_item)
      .def("set_format", [](Run& run, const nb::bytes& format) { run.options.format = string_of(format); })
      .def("set_tables", [](Run& run, const Tables& tables) { run.options.tables = tables; })
      .def("add_path", [](Run& run, const nb::bytes& path) { run.options.inputs.push_back({string_of(path)}); })
      .def("add_bytes",
           [](Run& run, const nb::bytes& name, const nb::bytes& bytes) {
             run.options.inputs.push_back({string_of(name), view_of(bytes)});
           })
      .def("add_socket", [](Run& run, const nb::bytes& name, int socket) { run.add_socket(string_of(name), socket); })
      .def("start", &Run::start)
      .def("busy", &Run::busy)
      .def("cancel", &Run::cancel)
      .def("take_news", take_news)
      .def("take_batch", [](Run& run) { return run.take_batch({}); })
      .def("raise_failure",
           [](const Run& run) {
             if (run.failure()) std::rethrow_exception(run.failure());
           })
      .def("finished", [](const Run& run) { return run.stats().value().end == ParseStats::End::kFinished; })
      .def("stats", [](const Run& run) { return bytes_of(run.stats().value().json()); })
      .def("stream_capsule", stream_capsule)
      .def("schema", [](const Run& run) { return Schema{run.schema()}; });
}

void define_module(nb::module_& module) {
  nb::set_leak_warnings(false);
  nb::register_exception_translator(raise_in_python);
  module.attr("version") = SHIFTWORK_VERSION;
  module.def("flags", flags);
  nb::class_<Tables> tables(module, "Tables");
  module.def("compile", compile);
  nb::class_<Batch>(module, "Batch").def("__len__", [](const Batch& batch) { return batch.value.length; });
  nb::class_<Schema>(module, "Schema")
      .def("fields", [](const Schema& schema) { return schema_fields(schema.owned->value); })
      .def("rows", batch_rows)
      .def("capsule", schema_capsule);
  define_run(module);
}

}  // namespace
}  // namespace shiftwork::python

NB_MODULE(_native, module) { shiftwork::python::define_module(module); }
