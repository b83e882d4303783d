// Code that must run, and values that must be held, before an expression's last step.
#pragma once

#include <vector>

#include "core/ir/builder.h"

namespace polyscript::pg0 {

class Steps {
 public:
  explicit Steps(ir::Builder& build) : build_(build) {}

  // Null is nothing.
  void run(ir::Node* code) {
    if (code != nullptr) {
      steps_.push_back({nullptr, code});
    }
  }
  ir::Variable* hold(ir::Node* value) {
    return steps_.emplace_back(Step{build_.temporary(), value}).holder;
  }

  ir::Node* then(ir::Node* last) {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      last = step->holder != nullptr ? build_.let(step->holder, step->code, last)
                                     : build_.sequence({step->code, last});
    }
    return last;
  }

 private:
  struct Step {
    ir::Variable* holder;
    ir::Node* code;
  };

  ir::Builder& build_;
  std::vector<Step> steps_;
};

}  // namespace polyscript::pg0
