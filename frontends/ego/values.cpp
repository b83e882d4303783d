// The checks and conversions that a value passes through on its way somewhere.
#include "core/values/array.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

// Whether the node could yield a struct that something else holds too.
bool may_share_struct(const ir::Node& node) {
  switch (node.op) {
    case ir::Op::kConstant:
      return node.constant->is(Tag::kRecord);
    case ir::Op::kCallBuiltin:
      return node.builtin->returns.has(Tag::kRecord);
    case ir::Op::kRecord:
    case ir::Op::kArray:
    case ir::Op::kBinary:
    case ir::Op::kUnary:
    case ir::Op::kClosure:
      return false;
    default:
      return true;
  }
}

}  // namespace

ir::Node* Held::hold(ir::Node* value) {
  if (value->op == ir::Op::kConstant) {
    return value;
  }
  return build_.get(values_.emplace_back(build_.temporary(), value).first);
}

ir::Node* Held::around(ir::Node* body) const {
  for (auto held = values_.rbegin(); held != values_.rend(); ++held) {
    body = build_.let(held->first, held->second, body);
  }
  return body;
}

ir::Node* Lowering::helper(std::string_view name, ir::Nodes arguments, Span span) {
  return build_.call(context_.language.helper(name), arguments, span);
}

ir::Node* Lowering::unless_among(TypeSet types, Node* value, std::string_view helper, Span span,
                                 ir::Nodes extras) {
  if (value->op == ir::Op::kConstant && value->constant->is(types)) {
    return value;
  }
  return build_.ensure(value, types, context_.language.helper(helper), span, extras);
}

// A constant is converted at once.
ir::Node* Lowering::converted(TypeSet accepted, Node* value, std::string_view helper,
                              const Type& type, Span span) {
  Node* wanted = context_.type_constant(type);
  if (value->op == ir::Op::kConstant && value->constant->is(kScalarTypes - accepted) &&
      type.kind == TypeKind::kScalar) {
    if (auto result = context_.evaluate(context_.language.helper(helper),
                                        {*value->constant, *wanted->constant})) {
      return build_.constant(std::move(*result));
    }
  }
  return unless_among(accepted, value, helper, span, {wanted});
}

Term Lowering::single(Term term) {
  if (std::exchange(term.results, false)) {
    term.node = unless_among(kSingleValue, term.node, "first_result", term.span);
  }
  return term;
}

// What may be kept: one value, and a struct that nothing else holds.
ir::Node* Lowering::owned(const Term& term) {
  if (term.results) {
    return unless_among(kSingleValue - Tag::kRecord, term.node, "own_result", term.span);
  }
  return !term.fresh && may_share_struct(*term.node)
             ? unless_among(kAnyType - Tag::kRecord, term.node, "own_struct", term.span)
             : term.node;
}

Term Lowering::strictly(Term term, const Type& type, bool always) {
  term = single(term);
  if ((always || is_strict()) && is_scalar(type)) {
    term.node = unless_among(stored_tags(type), term.node, "check_strictly", term.span,
                             {build_.boolean(term.literal), context_.type_constant(type)});
  }
  return term;
}

// As an argument or a result: a scalar is converted, and anything else passes.
ir::Node* Lowering::passed(Node* value, const Type& type, Span span) {
  if (!is_scalar(type)) {
    return value;
  }
  const TypeSet unchecked = kAnyType - kScalarTypes - Tag::kRecord;
  return converted(stored_tags(type) | unchecked, value, "pass_as", type, span);
}

// As a field, an element or a declared variable.
ir::Node* Lowering::stored(Term term, const Type& type, std::string_view helper) {
  term = strictly(term, type);
  Node* value = type.kind == TypeKind::kScalar ? term.node : owned(term);
  TypeSet accepted = stored_tags(type);
  if (helper == "declare_as" && type.kind == TypeKind::kArray &&
      !(value->op == ir::Op::kArray && value->type == &type)) {
    accepted = accepted - Tag::kArray;
  }
  return accepted == kAnyType ? value : converted(accepted, value, helper, type, term.span);
}

ir::Node* Lowering::no_results() {
  if (no_results_.is_nil()) {
    no_results_ = Array::make().retagged(Tag::kTuple);
  }
  return build_.constant(no_results_);
}

ir::Node* Lowering::fault(Span span, std::string message, std::string_view note) {
  return build_.fail(ScriptError(std::move(message), span).with_note(note));
}

}  // namespace polyscript::ego
