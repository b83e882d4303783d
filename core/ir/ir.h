// The shared IR: a tree in which everything is an expression. Children run left to right, and an
// operand's value is fixed once it has run. A node with nothing better to yield yields nil.
//
// Front ends write guards freely (`is`, `ensure`, `require`): the optimiser infers what each
// variable can hold across the whole program and removes those that cannot fail. A node may stand
// in several places of one function if it holds no label and no `let`.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/source/source.h"
#include "core/values/operation.h"
#include "core/values/value.h"

namespace polyscript {
struct Builtin;
struct Function;
struct Type;
}  // namespace polyscript

namespace polyscript::ir {

// X(name, printed name)       payload; children                  meaning
#define POLYSCRIPT_IR_OPS(X)                                                                     \
  X(Constant, "constant")   /* constant */                                                       \
  X(Get, "get")             /* variable                  may yield "unset" */                    \
  X(Take, "take")           /* variable                  its value; it is not read again */      \
  X(Set, "set")             /* variable; value           yields the value */                     \
  X(Declare, "declare")     /* variable; value           a set that closures see as new */       \
  X(Let, "let")             /* variable; value, body     the variable lives for the body */      \
  X(Require, "require")     /* types, constant; value    "undefined variable" if among types */  \
  X(Reference, "reference") /* variable                  a pointer that may outlive the frame */ \
  X(Address, "address")     /* place, keys...            a reference for the length of a call */ \
  X(Load, "load")           /* reference */                                                      \
  X(Store, "store")         /* reference, value */                                               \
  X(Sequence, "sequence")   /* items...                  yields the last */                      \
  X(If, "if")               /* (condition, value)..., otherwise */                               \
  X(And, "and")             /* conditions...             yields a bool, as do the next three */  \
  X(Or, "or")               /* conditions... */                                                  \
  X(Not, "not")             /* condition */                                                      \
  X(Is, "is")               /* types; value */                                                   \
  X(Loop, "loop")           /* condition, body, step */                                          \
  X(Count, "count")         /* variable; from, to, body  kInts, both ends included */            \
  X(Label, "label")         /* label                     an item of a sequence */                \
  X(Goto, "goto")           /* label                     of an enclosing sequence */             \
  X(Return, "return")       /* value */                                                          \
  X(Try, "try")             /* variable; body, handler   the variable holds a Failure */         \
  X(Fail, "fail")           /* constant                  raises a prepared error */              \
  X(Unary, "unary")         /* operation; operand */                                             \
  X(Binary, "binary")       /* operation; left, right */                                         \
  X(Narrow, "narrow")       /* value                     a whole kReal becomes a kInt */         \
  X(Ensure, "ensure")       /* types, builtin; value, extras...  calls it unless among types */  \
  X(Assume, "assume")       /* types; value              an unchecked promise */                 \
  X(Array, "array")         /* type; items... */                                                 \
  X(Record, "record")       /* type; fields... */                                                \
  X(Index, "index")         /* container, key            containers shared by reference */       \
  X(StoreIndex, "store-index")     /* container, key, value */                                   \
  X(Field, "field")                /* constant; object */                                        \
  X(StoreField, "store-field")     /* constant; object, value */                                 \
  X(Element, "element")            /* place, keys...     arrays copied on write */               \
  X(StoreElement, "store-element") /* place, keys..., value */                                   \
  X(Closure, "closure")            /* function */                                                \
  X(Call, "call")                  /* function; arguments... */                                  \
  X(CallBuiltin, "builtin")        /* builtin; arguments... */                                   \
  X(CallValue, "call-value")       /* callee, arguments... */                                    \
  X(CallMethod, "call-method")     /* constant; receiver, arguments... */

// A place is a `get` or a `load`. It is not evaluated but worked on where it is, after the keys.

enum class Op : uint8_t {
#define POLYSCRIPT_ENUMERATOR(name, text) k##name,
  POLYSCRIPT_IR_OPS(POLYSCRIPT_ENUMERATOR)
#undef POLYSCRIPT_ENUMERATOR
};

struct Function;
struct Label;
struct Variable;

// Node::effects. The bits below these stand for variables, several to a bit.
constexpr uint32_t kActs = 1U << 31;   // Prints, stores, jumps: anything but yielding or failing.
constexpr uint32_t kCalls = 1U << 30;  // May run script code, or write through a reference.
constexpr uint32_t kVariableBits = 30;

// Node::outcomes.
constexpr uint8_t kMayBeTrue = 1;
constexpr uint8_t kMayBeFalse = 2;

struct Node {
  Op op;
  Operation operation;
  uint32_t count = 0;
  Span span;
  uint32_t effects = 0;  // Of the whole subtree.
  TypeSet types;
  // Found by the compiler: what it may yield (empty if it never does), and as a condition.
  TypeSet inferred;
  uint8_t outcomes = 0;
  union {
    const Value* constant = nullptr;
    Variable* variable;
    Function* function;
    Label* label;
    const Builtin* builtin;
    const Type* type;
  };

  // They follow the node in memory.
  std::span<Node* const> children() const {
    return {reinterpret_cast<Node* const*>(this + 1), count};
  }
  Node& operator[](size_t position) const { return *children()[position]; }
  Node& last() const { return *children().back(); }
};

// Starts unset. Only its own program may unset it again, by storing an unset value in it.
struct Variable {
  std::string_view name;  // Empty for a front end's temporary.
  uint32_t id = 0;
  Function* owner = nullptr;  // Null for a global.

  // Noted by the builder.
  uint32_t mentions = 0;
  uint32_t writes = 0;
  bool is_parameter = false;
  bool boxed = false;           // Lives in a Cell.
  bool scoped = false;          // Bound by `let` or `try`.
  bool shared = false;          // A function other than the one whose register it is may write it.
  bool seen_elsewhere = false;  // ... or read it.
  bool open = false;            // Written where the compiler cannot see, so it may hold anything.
  // Where a Scope keeps its address. The scope may be gone by the time that is known.
  std::shared_ptr<Value*> published;

  // Found by the compiler.
  TypeSet assigned;                 // What is ever stored in it.
  const Value* constant = nullptr;  // The only value it is ever given.
  bool omitted = false;             // A parameter whose argument may be unset.
  bool read_unset = false;
  bool known_set = false;
  uint32_t set_by_stage = UINT32_MAX;
  int32_t slot = -1;
  Value* address = nullptr;  // Of a global.

  uint32_t effect_bit() const { return 1U << (id % kVariableBits); }
};

struct Label {
  uint32_t id = 0;
  Function* owner = nullptr;
  bool used = false;

  // The compiler's.
  struct SequenceFlow* flow = nullptr;  // While its sequence has not come to it.
  bool awaited = false;
  int32_t temporaries = -1;
  int32_t target = -1;
};

// Its result is its body's value, unless it returns first.
struct Function {
  std::string_view name;
  Function* parent = nullptr;
  std::vector<Variable*> parameters;
  // For calls of it as a value: missing parameters past `required` are unset, and with
  // `variadic` the last gets an array of the remaining arguments. A direct `call` gives exactly
  // one argument for each parameter.
  uint16_t required = 0;
  bool variadic = false;
  Node* body = nullptr;

  // Noted by the builder.
  std::vector<Variable*> locals;
  std::vector<Variable*> captures;
  std::map<const Variable*, uint32_t> capture_positions;
  bool exposed = false;  // May be called at any time with anything.
  polyscript::Function* compiled = nullptr;

  // Found by the compiler.
  TypeSet results;
  uint32_t stage = UINT32_MAX;  // The first top-level statement during which it may run.
};

}  // namespace polyscript::ir
