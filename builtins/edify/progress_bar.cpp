#include "builtins/edify/progress_bar.h"

#include <fmt/core.h>

#include <cstdlib>
#include <utility>

namespace polyscript::edify {
namespace {

constexpr int kWidth = 30;
constexpr std::string_view kClearLine = "\r\x1B[K";

bool is_dumb_terminal() {
  const char* name = std::getenv("TERM");
  return name != nullptr && std::string_view(name) == "dumb";
}

}  // namespace

void ProgressBar::set(double fraction) {
  // Shares such as 0.7 and 0.3 add up to a hair less than the whole.
  const int percent = static_cast<int>(fraction * 100 + 1e-6);
  if (std::exchange(percent_, percent) != percent) {
    restore();
  }
}

void ProgressBar::hide() {
  if (std::exchange(visible_, false)) {
    host_.write_error(kClearLine);
  }
}

void ProgressBar::restore() {
  const bool line_is_free = !host_.output_is_terminal() || host_.output().at_line_start();
  if (percent_ != kNotStarted && line_is_free && host_.errors_are_terminal() &&
      !is_dumb_terminal()) {
    host_.write_error(fmt::format("{}[{:<{}}] {:3}%", kClearLine,
                                  std::string(percent_ * kWidth / 100, '#'), kWidth, percent_));
    visible_ = true;
  }
}

void ProgressBar::finish() {
  hide();
  percent_ = kNotStarted;
}

}  // namespace polyscript::edify
