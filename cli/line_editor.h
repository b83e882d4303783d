// Line editing, history and completion on a terminal, through libedit.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/host/streams.h"

namespace polyscript::cli {

class LineEditor {
 public:
  // Keys are taken from `keys`, which scripts read too, so that nothing typed ahead is lost.
  // `history_file` may be empty. `names` gives every word that completion may offer.
  // Throws std::runtime_error if libedit is not installed.
  LineEditor(Input& keys, std::string history_file,
             std::function<std::vector<std::string>()> names);
  ~LineEditor();

  // Without its line feed; nothing at the end of input. Passes on what `keys` throws.
  std::optional<std::string> read_line(const std::string& prompt);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace polyscript::cli
