// The out-of-line half of fmt, compiled here so that no shared library is loaded at start-up.
#include <fmt/format-inl.h>

// The templates that fmt's headers declare and expect its library to supply.
namespace fmt_detail = fmt::detail;
using fmt_detail::locale_ref;

template void fmt_detail::buffer<char>::append(const char*, const char*);
template void fmt_detail::vformat_to(buffer<char>&, string_view, format_args, locale_ref);
template char fmt_detail::decimal_point_impl<char>(locale_ref);
template fmt_detail::thousands_sep_result<char> fmt_detail::thousands_sep_impl<char>(locale_ref);
template fmt_detail::dragonbox::decimal_fp<double> fmt_detail::dragonbox::to_decimal(double);
template fmt_detail::dragonbox::decimal_fp<float> fmt_detail::dragonbox::to_decimal(float);
