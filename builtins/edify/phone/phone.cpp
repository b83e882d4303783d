#include "builtins/edify/phone/phone.h"

#include <algorithm>

namespace polyscript::phone {

void Phone::record(Action action) {
  action.site = site;
  journal_.push_back(std::move(action));
}

void Phone::warn(const std::string& message) {
  record({ActionKind::kWarning, message});
  observer_.warn(message);
}

void Phone::report_failure(const std::string& message) {
  record({ActionKind::kFailure, message});
  observer_.warn(message);
}

std::string Phone::property(std::string_view key) {
  Action action{ActionKind::kProperty, std::string(key)};
  const auto found = properties.find(key);
  if (found != properties.end()) {
    action.details.emplace_back("value", found->second);
  }
  record(std::move(action));
  return found == properties.end() ? "" : found->second;
}

void Phone::begin_stage(double share) {
  stage_start_ += stage_share_.value_or(0);
  stage_share_ = std::clamp(share, 0.0, 1.0);
  set_stage_progress(0);
}

void Phone::set_stage_progress(double fraction) {
  const double done = stage_start_ + stage_share_.value_or(1) * std::clamp(fraction, 0.0, 1.0);
  observer_.show_progress(std::min(done, 1.0));
}

size_t WatchedReader::read(char* bytes, size_t count) {
  phone_.keep_going();
  return source_.read(bytes, count);
}

}  // namespace polyscript::phone
