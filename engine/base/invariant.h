// What the code relies on and no input can break. Bad input gets an Error or a reject, never one of these.
#pragma once

namespace shiftwork {

[[noreturn]] void fail_invariant(const char* condition, const char* file, int line);

}  // namespace shiftwork

// Checked in every build: for what runs once per block or less often.
#define SHIFTWORK_ASSERT(condition)                  \
  (__builtin_expect(static_cast<bool>(condition), 1) \
       ? void()                                      \
       : ::shiftwork::fail_invariant(#condition, __FILE_NAME__, __LINE__))

// Checked in every build but the release: for loops over records, tokens and bytes.
#if defined(NDEBUG)
#define SHIFTWORK_DEBUG_ASSERT(condition) (true ? void() : SHIFTWORK_ASSERT(condition))
#else
#define SHIFTWORK_DEBUG_ASSERT(condition) SHIFTWORK_ASSERT(condition)
#endif
