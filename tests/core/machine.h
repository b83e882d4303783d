// Builds IR by hand and runs it, with no dialect of its own.
#pragma once

#include <gtest/gtest.h>

#include "core/engine/engine.h"
#include "core/ir/builder.h"
#include "core/values/describe.h"
#include "core/vm/bytecode.h"

namespace polyscript {

class Machine : public testing::Test {
 protected:
  using Node = ir::Node;
  using Make = std::function<Node*(ir::Builder&)>;

  static constexpr Syntax kSyntax{};
  static constexpr Library kLibrary{};
  static constexpr Dialect kDialect{.name = "plain", .syntax = &kSyntax, .library = &kLibrary};

  struct Result {
    std::string value;  // As the engine displays it, or "error: " and the message.
    std::string bytecode;
    Outcome outcome;
    size_t containers_left = 0;

    bool uses(std::string_view opcode) const {
      return bytecode.find("  " + std::string(opcode) + " ") != std::string::npos;
    }
  };

  static Result run(const Make& make, EngineOptions options) {
    Engine engine(std::move(options));
    Result result;
    result.outcome = engine.guard(kDialect, [&] {
      const Compiled compiled =
          engine.compile(engine.language(kDialect), [&](ir::Program& program) {
            ir::Builder build(program);
            program.main().body = make(build);
          });
      result.bytecode = disassemble(*compiled.unit);
      result.value = describe_constant(engine.vm().call(compiled.main));
    });
    if (result.outcome.error.has_value()) {
      result.value = "error: " + result.outcome.error->message;
    }
    result.containers_left = engine.heap().container_count();
    return result;
  }

  // Runs it both ways, which must agree, and gives the optimised run.
  static Result run(const Make& make) {
    Result result = run(make, {});
    const Result plain = run(make, {.optimise = false});
    EXPECT_EQ(result.value, plain.value);
    EXPECT_EQ(result.containers_left, plain.containers_left);
    return result;
  }

  static Node* apply(ir::Builder& build, Operator op, Node* left, Node* right) {
    return build.binary({op, Numbers::kInt64}, left, right, {});
  }
  static Node* plus(ir::Builder& build, ir::Variable* variable, int64_t amount) {
    return apply(build, Operator::kAdd, build.get(variable), build.integer(amount));
  }

  // `body` gets the function, for recursion, and its one parameter.
  static ir::Function* function(ir::Builder& build, std::string_view name,
                                const std::function<Node*(ir::Function*, ir::Variable*)>& body) {
    ir::Function* made = build.program().add_function(name, build.function());
    const ir::Builder::Inside inside(build, made);
    made->body = body(made, build.parameter("n"));
    return made;
  }
};

}  // namespace polyscript
