#include "core/source/error.h"

#include <pthread.h>

#include <algorithm>
#include <stdexcept>

#include "core/host/watching.h"

namespace polyscript {
namespace {

// Room for the deepest code that does not check, and for throwing.
constexpr size_t kStackReserve = size_t{192} << 10;
// Asking for the stack's bounds is slow on the main thread, so shallow runs never do.
constexpr size_t kUncheckedDepth = size_t{48} << 10;
// A stack without a limit is not endless.
constexpr size_t kMaxStack = size_t{64} << 20;

uintptr_t lowest_usable_address() {
  pthread_attr_t attributes;
  void* bottom = nullptr;
  size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) {
    return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - (size_t{1} << 20);
  }
  pthread_attr_getstack(&attributes, &bottom, &size);
  pthread_attr_destroy(&attributes);
  return reinterpret_cast<uintptr_t>(bottom) + size - std::min(size, kMaxStack) +
         std::min(kStackReserve, size / 2);
}

}  // namespace

ScriptError&& ScriptError::with_note(std::string_view note) && {
  if (!note.empty()) {
    notes.emplace_back(note);
  }
  return std::move(*this);
}

ScriptError current_error() {
  try {
    throw;
  } catch (const ScriptError& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return ScriptError("out of memory", {}, ErrorKind::kFatal);
  } catch (const std::length_error&) {
    return ScriptError("this value is too large");
  } catch (const std::exception& error) {
    return ScriptError(error.what());
  } catch (...) {
    return ScriptError("a native function failed without saying why");
  }
}

void throw_formatted(ErrorKind kind, Span span, fmt::string_view format,
                     fmt::format_args arguments) {
  throw ScriptError(fmt::vformat(format, arguments), span, kind);
}

void check_stack(const char* what, Span span) {
  Watching::check();
  thread_local uintptr_t limit = UINTPTR_MAX;
  thread_local bool measured = false;
  const auto here = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
  if (here >= limit) {
    return;
  }
  if (limit == UINTPTR_MAX) {
    limit = here - kUncheckedDepth;
  } else if (!std::exchange(measured, true)) {
    limit = lowest_usable_address();
  }
  if (here < limit) {
    throw ScriptError(std::string(what) + " is nested too deeply", span);
  }
}

}  // namespace polyscript
