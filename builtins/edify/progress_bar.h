// The installation's progress, on the last line of a terminal. Elsewhere it writes nothing.
#pragma once

#include "core/host/host.h"

namespace polyscript::edify {

class ProgressBar {
 public:
  explicit ProgressBar(Host& host) : host_(host) {}

  void set(double fraction);
  // Other text is written between these two.
  void hide();
  void restore();
  void finish();

 private:
  static constexpr int kNotStarted = -1;

  Host& host_;
  int percent_ = kNotStarted;
  bool visible_ = false;
};

}  // namespace polyscript::edify
