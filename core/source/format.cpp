// The out-of-line half of fmt, compiled here so that no shared library is loaded at start-up.
#include <fmt/format-inl.h>
