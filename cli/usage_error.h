// A mistake in the command line, as opposed to one in a script.
#pragma once

#include <string>
#include <utility>

#include "core/source/error.h"

namespace polyscript::cli {

constexpr int kUsageStatus = 2;

// It is a ScriptError so that it keeps its status and advice when it passes Engine::guard.
class UsageError : public ScriptError {
 public:
  explicit UsageError(std::string text, std::string advice = "")
      : ScriptError(std::move(text), {}, ErrorKind::kFatal) {
    exit_status = kUsageStatus;
    if (!advice.empty()) {
      notes.push_back(std::move(advice));
    }
  }
};

}  // namespace polyscript::cli
