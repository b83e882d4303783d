// What the fuzzer tries an input on. A target returns if the input is handled or cleanly refused,
// and otherwise crashes or throws.
#pragma once

#include <stdexcept>
#include <string_view>

#include "core/engine/dialect.h"

namespace polyscript::fuzz {

// A fault that no sanitizer sees, such as a wrong result.
class Finding : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

// `target` is a dialect's name, "res", "pe", "transfer-list" or "patch".
void try_input(std::string_view target, std::string_view input);

void try_script(const Dialect& dialect, std::string_view text);
void try_res(std::string_view file);
void try_pe(std::string_view file);
void try_transfer_list(std::string_view text);
void try_patch(std::string_view input);

}  // namespace polyscript::fuzz
