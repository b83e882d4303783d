// The two ways in which an updater function goes wrong. Messages give the cause and name what is
// at fault; whoever made the call adds the function's name and position.
#pragma once

#include <stdexcept>

namespace polyscript::phone {

// The call gives "" and the script goes on. Any std::runtime_error other than Abort that leaves a
// function of the simulator, such as a SystemError, means the same.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The script stops with status 7.
class Abort : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Runs a step that the script cannot survive without.
template <typename Step>
auto or_abort(const Step& step) {
  try {
    return step();
  } catch (const std::runtime_error& error) {
    throw Abort(error.what());
  }
}

}  // namespace polyscript::phone
