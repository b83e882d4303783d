// Lowers the files of one namespace to IR. Each group of functions has a source file of its name.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "frontends/ego/context.h"
#include "frontends/ego/tokens.h"

namespace polyscript::ego {

constexpr TypeSet kSingleValue = kAnyType - Tag::kTuple;

// An expression, lowered.
struct Term {
  ir::Node* node = nullptr;
  bool literal = false;  // A number as written, which takes the type of what it meets.
  bool results = false;  // Straight from a call, so perhaps several values or none.
  Span span;
  const Routine* routine = nullptr;  // The function called, where that is known.
  bool fresh = false;                // If it is a struct, nothing else holds it.
  bool quiet = false;                // Its result is neither raised nor echoed.
};

// Values that are computed once, in order, for a body that can then read them freely.
class Held {
 public:
  explicit Held(ir::Builder& build) : build_(build) {}

  ir::Node* hold(ir::Node* value);
  // For a value that nothing in the body can change: a variable is read where it is.
  ir::Node* share(ir::Node* value) { return value->op == ir::Op::kGet ? value : hold(value); }
  ir::Node* around(ir::Node* body) const;

 private:
  ir::Builder& build_;
  std::vector<std::pair<ir::Variable*, ir::Node*>> values_;
};

class Lowering {
 public:
  Lowering(Context& context, Namespace& names)
      : context_(context), names_(names), build_(context.program) {}

  // Declares everything in the files, and gives the code of their top level.
  ir::Node* top_level(std::span<const ParsedFile* const> files, Role role);
  // A function of no parameters that yields the expression's value.
  Value formula(const ParsedFile& file);

 private:
  using Node = ir::Node;
  using Syntax = SyntaxNode;
  using T = Tokens;
  using Steps = std::function<std::vector<Node*>()>;

  // A loop or a switch.
  struct Exit {
    std::string_view label;
    ir::Label* leave;
    ir::Label* next;  // Null for a switch.
  };

  struct FunctionState {
    const Routine* routine = nullptr;  // Null at the top level.
    size_t first_reachable = 0;        // Variables among the locals before it are out of reach.
    std::vector<ir::Variable*> results;
    ir::Label* finish = nullptr;  // Set where `return` has more to do than return.
    ir::Variable* deferred = nullptr;
    std::vector<Exit> exits;
  };

  // What a name or the start of a chain of suffixes stands for. A term is the last resort.
  struct Meaning {
    Term term;
    const Type* type = nullptr;
    const Builtin* builtin = nullptr;
    const Routine* routine = nullptr;
    const Value* external = nullptr;
    std::string package;      // Of the built-in.
    std::string_view method;  // The term is its receiver.
  };

  struct Arguments {
    std::vector<Term> values;
    bool spread = false;
  };

  // Where an assignment puts its value.
  struct Place {
    enum class Kind : uint8_t { kBlank, kFault, kVariable, kField, kElement, kPointee };

    Kind kind = Kind::kBlank;
    Span span;
    Symbol* symbol = nullptr;
    Node* object = nullptr;  // Or the fault.
    Node* key = nullptr;
    std::string_view field;
  };

  // top_level.cpp
  void announce(const ParsedFile& file);
  void announce_values(const Syntax& declaration);
  void declare_functions(const ParsedFile& file, std::vector<Node*>& code);
  Routine& declare_routine(const Syntax& declaration);
  void declare_method(const Syntax& declaration, Routine& routine);
  Node* entry_points();
  void export_functions();

  // imports.cpp
  void import(const Syntax& item);
  Package open_package(const std::string& name, Span span);
  Namespace& load_package(const std::string& path, Span span);
  Meaning package_member(const Package& package, const Syntax& name, const Syntax& member,
                         bool reports = true);
  Meaning library_member(const Builtin& builtin, const std::string& package, Span span);
  Symbol* package_symbol(const Package& package, std::string_view member) const;
  static ScriptError missing_package(std::string_view name, Span span, ErrorKind kind);
  static bool is_missing_package(std::string_view name);

  // names.cpp
  Symbol* find(const Syntax& name);
  std::optional<Package> find_package(const Syntax& name);
  Meaning meaning_of(const Syntax& name, bool whole = true);
  Meaning meaning_of(Symbol& symbol, Span span);
  Node* unknown(const Syntax& name, std::string_view what);
  ir::Variable* variable_of(Symbol& symbol);
  bool may_be_unset(const Symbol& symbol) const;
  Node* read(Symbol& symbol, Span span);
  // Null for `_`, and where the name is taken.
  Symbol* introduce(std::string_view name);
  Symbol* find_in_block(std::string_view name);
  void require_new(const Syntax& name);
  Node* declare(const Syntax& name, Node* value, const Type* type = nullptr);
  Node* initialise(Symbol& symbol, Node* value);
  Node* top_level_values(Span span);

  // types.cpp
  const Type& type(const Syntax& node);
  const Type* find_type(const Syntax& name);
  const Type* find_type(const Syntax& package, const Syntax& member);
  const Type* as_type(const Syntax& expression);
  void announce_type(const Syntax& item);
  const Type& resolve(Symbol& symbol);
  void fill(Type& declared, const Syntax& definition);
  std::vector<Field> fields(const Syntax& node);
  void add_requirements(Type& interface, const Syntax& node);
  std::vector<Parameter> parameters(const Syntax& list, bool has_body, bool* variadic = nullptr);
  Routine signature(const Syntax& node, bool has_body);
  const Type& function_type(const Routine& routine);
  Node* zero(const Type& type, Span span);
  Node* has_type(Node* value, const Type& type, Span span);

  // values.cpp
  Node* helper(std::string_view name, ir::Nodes arguments, Span span);
  Node* unless_among(TypeSet types, Node* value, std::string_view helper, Span span,
                     ir::Nodes extras = {});
  Node* converted(TypeSet accepted, Node* value, std::string_view helper, const Type& type,
                  Span span);
  Term single(Term term);
  Node* owned(const Term& term);
  Term strictly(Term term, const Type& type, bool always = false);
  Node* passed(Node* value, const Type& type, Span span);
  Node* stored(Term term, const Type& type, std::string_view helper = "store_as");
  Node* no_results();
  Node* fault(Span span, std::string message, std::string_view note = "");

  // functions.cpp
  Routine& add_routine(std::string_view name, Routine routine, const Syntax& body, bool captures);
  void define(const Routine& routine);
  Node* bind_parameter(const Routine& routine, size_t position, const Symbol* symbol,
                       bool changes_structs);
  Node* closure(const Routine& routine);
  Value expose(const Routine& routine);
  Node* function_literal(const Syntax& node);
  void nested_function(const Syntax& declaration);
  Node* return_statement(const Syntax& node);
  Node* result_of(const std::vector<Node*>& values, Span span);
  Node* named_results(Span span);
  void run_to_finish(const Syntax& statements, const Steps& body, std::vector<Node*>& code);
  void run_with_deferred_calls(const Steps& body, Span span, std::vector<Node*>& code);
  Node* defer_statement(const Syntax& node);
  Node* go_statement(const Syntax& node);
  Node* postponed(const Syntax& keyword, const Syntax& call);

  // statements.cpp
  void statements(const Syntax& list, std::vector<Node*>& code, const Syntax* yielding = nullptr,
                  ir::Variable* outcome = nullptr);
  Node* statement(const Syntax& node);
  Node* plain_statement(const Syntax& node);
  void inner_declaration(const Syntax& node);
  Node* scoped(const Syntax& node);
  Node* expression_statement(const Syntax& written);
  Node* if_statement(const Syntax& node);
  Node* try_statement(const Syntax& node);
  Node* jump(const Syntax& node);
  Node* directive(const Syntax& node);
  Node* definition(const Syntax& node);
  Typing typing_of(const Syntax& directive) const;

  // loops.cpp
  Node* for_statement(const Syntax& node, std::string_view label);
  Node* loop_body(const Syntax& body, const Exit& exit);
  Node* range_loop(const Assignment* parts, const Syntax& subject, const Syntax& body,
                   const Exit& exit);
  Node* switch_statement(const Syntax& node, std::string_view label);
  Node* case_test(const Syntax& clause, const Term& subject, bool of_types);
  Term switch_subject(const Syntax* written, bool plain_cases, Held& held, bool& of_types);

  // assignments.cpp
  Node* assignment(const Syntax& node);
  Node* define_names(const Assignment& parts, Span span);
  Node* assign(const Assignment& parts, Span span);
  Node* step(const Place& target, const Syntax& sign, bool yields_old);
  Node* update(Place target, Operator op, const Term& operand, Span span, bool yields_old);
  std::vector<Term> values_for(size_t count, const Items& values, Held& held, Span span,
                               const Type* expected = nullptr);
  std::vector<Term> unpack(size_t count, const Syntax& source, Held& held);
  std::vector<Term> unpack_call(size_t count, const Term& call, Held& held);
  std::vector<Term> items_of(size_t count, Node* tuple, Held& held, Span span);
  Place place(const Syntax& written, size_t count = 0);
  Place name_place(const Syntax& name);
  Place variable_place(Symbol& symbol, Span span);
  Node* read(const Place& place);
  Node* write(const Place& place, const Term& value) {
    return store(place, owned(value), value.literal);
  }
  Node* store(Place place, Node* value, bool literal);
  Node* store_variable(const Place& place, Node* value, bool literal);
  Node* variable_item(const Syntax& item);
  Node* constants(const Syntax& node);
  Node* constant(const Syntax& name, const Term& content);

  // expressions.cpp
  Term term(const Syntax& node);
  Term value(const Syntax& node) { return single(term(node)); }
  Term bare_term(const Syntax& node);
  Term term_for(const Syntax& node, const Type* expected);
  Node* condition(const Syntax& node);
  Term logical(const Syntax& node);
  Term operations(const Syntax& node);
  Term binary(Operator op, const Term& left, const Term& right, Span span);
  Term unary(const Syntax& node);
  Node* address_of(const Syntax& written, size_t count = 0);
  Node* address_of(Symbol& symbol, Span span);
  Node* pointer(const Syntax& node);
  Node* if_value(const Syntax& node);

  // suffixes.cpp. `count` is how many children of a postfixExpr to take.
  Meaning chain(const Syntax& node, size_t count, bool whole = true, bool called = false);
  Meaning head(const Syntax& node, size_t count, bool whole, size_t& next);
  Term suffix(const Meaning& base, const Syntax& node, Span span);
  Term as_term(const Meaning& meaning, Span span);
  Node* object(const Syntax& node, size_t count);
  Node* subscript(Node* base, const Syntax& node, Span span);

  // calls.cpp
  Term call(const Meaning& callee, const Syntax& list, Span span);
  Arguments results_as_arguments(const Syntax& inner);
  Arguments arguments(const Meaning& callee, const Syntax& list);
  Term call(const Meaning& callee, const Arguments& given, Span span);
  Term call_routine(const Routine& routine, const Arguments& given, Span span);
  const Routine& with_strict_results(const Routine& routine);
  Term call_builtin(const Meaning& callee, const Arguments& given, Span span);
  Term call_dynamic(const Meaning& callee, const Arguments& given, Span span);
  Term cast(const Type& type, const Arguments& given, Span span);
  Node* evaluation(Node* text, Span span);
  Node* eval_function(Span span);

  // composites.cpp
  Node* composite(const Type* type, const Syntax& node, Span span, Tag tag = Tag::kRecord);
  Node* list(const Syntax& node);
  Node* array_literal(const Type& type, const Items& items, Span span);
  Node* map_literal(const Type& type, const Items& items, Span span);
  Node* struct_literal(const Type& type, const Items& items, Span span, Tag tag);
  Node* anonymous_struct(const Items& items, Span span);
  Node* unknown_field(const Type& type, const Syntax& item);
  std::string member_name(const Syntax& item) const;

  bool is_session() const { return role_ == Role::kInteractive || role_ == Role::kTest; }
  bool is_strict() const { return typing_ == Typing::kStrict; }
  const Source& source() const { return *file_->source; }

  Context& context_;
  Namespace& names_;
  ir::Builder build_;
  Role role_ = Role::kProgram;
  const ParsedFile* file_ = nullptr;
  const ParsedFile* last_file_ = nullptr;

  Locals locals_;
  FunctionState* function_ = nullptr;
  Typing typing_ = Typing::kDynamic;
  std::optional<int64_t> iota_;
  const Syntax* fallthrough_ = nullptr;  // The one that ends the case being lowered.
  // Counts what could change a struct in place. Where it stands still over a body, that body can
  // share the structs it was given, and nobody can tell.
  size_t changes_ = 0;

  std::deque<const Routine*> awaiting_bodies_;
  std::vector<const Routine*> initialisers_;
  std::unordered_set<std::string> method_names_;
  std::unordered_map<const Routine*, const Routine*> strict_twins_;
  Value no_results_;
};

}  // namespace polyscript::ego
