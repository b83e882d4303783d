// Choices, loops and break.
#include <algorithm>

#include "frontends/ega/lowering.h"
#include "generated/ega_grammar.h"

namespace polyscript::ega {

bool Lowering::may_break(const SyntaxNode& node) const {
  if (!program_breaks_ && !build_.program().open) {
    return false;
  }
  if (node.is_token()) {
    return node.is(Tokens::NAME) ? may_be_macro(node.text()) : node.text() == "break";
  }
  return std::any_of(node.begin(), node.end(),
                     [this](const SyntaxNode& child) { return may_break(child); });
}

ir::Node* Lowering::choice(const CallSyntax& call) {
  const auto branch = [&](size_t position) {
    return position < call.size()
               ? build_.statement(lower(call[position], call.wanted), span_of(call[position]))
               : build_.nil();
  };
  return build_.if_chain({condition(call, 0), branch(1), branch(2)});
}

ir::Node* Lowering::leave_loop(Node* position) {
  if (break_label_ != nullptr) {
    return build_.go_to(break_label_);
  }
  return build_.function() != &build_.program().main()
             ? build_.return_value(position)
             : build_.call(language_.helper("stray break"), {position}, {});
}

ir::Node* Lowering::break_form(const CallSyntax& call) {
  const auto position = static_cast<int64_t>(uint64_t{call.span.end} << 32 | call.span.begin);
  return leave_loop(build_.constant(Value::integer(position, kBreakTag)));
}

// It runs once, catches break, and yields the last item that finished.
ir::Node* Lowering::do_form(const CallSyntax& call) {
  if (!may_break(call.list)) {
    return group(call);
  }
  ir::Label* end = build_.new_label();
  ir::Label* outer = std::exchange(break_label_, end);
  ir::Variable* result = call.wanted ? build_.temporary() : nullptr;
  std::vector<Node*> steps;
  for (size_t i = 0; i < call.size(); ++i) {
    const bool kept = call.wanted && (i + 1 == call.size() || may_break(call[i + 1]));
    Node* item = build_.statement(lower(call[i], kept), span_of(call[i]));
    steps.push_back(kept ? build_.set(result, item) : item);
  }
  break_label_ = outer;
  steps.push_back(build_.place(end));
  if (!call.wanted) {
    return build_.sequence(steps);
  }
  steps.push_back(build_.take(result));
  return build_.let(result, build_.nil(), build_.sequence(steps));
}

// A loop yields its last finished pass. Only its body, the last argument, can break out of it.
template <typename MakeLoop>
ir::Node* Lowering::loop(const CallSyntax& call, MakeLoop make_loop) {
  const SyntaxNode& body = call[call.size() - 1];
  ir::Label* end = build_.new_label();
  ir::Label* outer = std::exchange(break_label_, end);
  Node* pass = build_.statement(lower(body, call.wanted), span_of(body));
  break_label_ = outer;
  if (!call.wanted) {
    return build_.sequence({make_loop(pass), build_.place(end)});
  }
  return build_.with(build_.nil(), [&](ir::Variable* result) {
    // The last result would keep an array shared, and so have it copied in every pass.
    Node* release = end->used ? nullptr : build_.set(result, build_.nil());
    return build_.sequence({make_loop(build_.sequence({release, build_.set(result, pass)})),
                            build_.place(end), build_.take(result)});
  });
}

// Both bounds are evaluated once, and assigning to the variable does not steer the loop.
ir::Node* Lowering::for_loop(const CallSyntax& call) {
  if (Node* error = not_a_name(call)) {
    return error;
  }
  Node* from = ensure(lower(call[1]), Tag::kInt, call.span);
  Node* to = ensure(lower(call[2]), Tag::kInt, call.span);
  return loop(call, [&](Node* pass) {
    return build_.counted_loop(variable(call[0]), from, to, pass, call.span);
  });
}

ir::Node* Lowering::foreach_loop(const CallSyntax& call) {
  if (Node* error = not_a_name(call)) {
    return error;
  }
  Node* items = ensure(lower(call[1]), Tag::kArray, call.span);
  return loop(call, [&](Node* pass) {
    return build_.with(items, [&](ir::Variable* copy) {
      return build_.with(build_.integer(0), [&](ir::Variable* position) {
        Node* size = build_.call(language_.helper("len"), {build_.get(copy)}, call.span);
        Node* last = build_.binary({Operator::kSubtract, Numbers::kInt32}, size, build_.integer(1),
                                   call.span);
        Node* item = build_.assume(build_.index(build_.get(copy), build_.get(position), call.span),
                                   kValueTypes);
        return build_.counted_loop(position, build_.integer(0), last,
                                   build_.sequence({build_.set(variable(call[0]), item), pass}),
                                   call.span);
      });
    });
  });
}

ir::Node* Lowering::while_loop(const CallSyntax& call) {
  Node* test = condition(call, 0);
  return loop(call, [&](Node* pass) { return build_.loop(test, pass, nullptr, call.span); });
}

}  // namespace polyscript::ega
