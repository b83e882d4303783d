// What a dialect decides at run time. The VM handles the common cases of each operation itself
// (the comments say which) and asks here about the rest. Every default is an error or the obvious
// thing, so a dialect overrides only what its front end can cause. None of these may run scripts.
//
// An engine makes one for each dialect it uses, so this is also the home of a library's state.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "core/values/operation.h"
#include "core/values/value.h"
#include "core/vm/builtin.h"

namespace polyscript {

// What `receiver.name(...)` calls.
struct Method {
  Value function;
  bool takes_receiver = true;  // As its first argument. False for a field that holds a function.
  // The same for every record, record pointer or native object of the receiver's Type, so the VM
  // may skip asking and pass the receiver as it is (any pointer to a record as a kRecordPointer).
  bool cacheable = false;
};

class Semantics {
 public:
  virtual ~Semantics() = default;

  // Operators, where the number model declines (operation.h). A comparison must give a bool.
  virtual Value binary(Operation operation, const Value& left, const Value& right);
  virtual Value unary(Operation operation, const Value& operand);
  // A promise about those two, for the optimiser; it must not shrink as the operand sets grow.
  // A unary operator has its operand's types on both sides. Not asked about a zero divisor: that
  // must fail, or give the tag that another divisor would.
  virtual TypeSet result_types(Operation operation, TypeSet left, TypeSet right) const;
  // A promise about `binary` for two integers, which lets the VM do without it: the result is that
  // of 64-bit arithmetic, wrapped to this tag. The VM still asks about a divisor or a shift count
  // out of range, and about a division with an operand that is negative or does not fit the tag.
  virtual Tag wrapping_type(Operation, Tag /*left*/, Tag /*right*/) const { return Tag::kUnset; }
  // Tried before `binary` when `left` is an array that nothing else refers to and that the result
  // replaces. Says whether it turned `left` into the result.
  virtual bool update_array(Operation operation, Array& left, const Value& right);

  // Of anything but a bool or a kInt.
  virtual bool truth(const Value& value);

  // Containers shared by reference. The VM does an array with a kInt in range, a map with a key
  // that is present, and stores that the container accepts.
  virtual Value index(const Value& container, const Value& key);
  virtual void store_index(const Value& container, const Value& key, Value value);
  // The VM does the fields of a record, also behind a pointer, and stores that the field accepts.
  virtual Value field(const Value& object, const Value& name);
  virtual void store_field(const Value& object, const Value& name, Value value);
  // May replace `receiver` by what the function should get.
  virtual Method method(Value& receiver, const Value& name);

  // Elements of a variable, and the steps of a Path. The VM does an array with a kInt in range,
  // and for writing one without a Type, which it copies if it is shared. To read, it tries
  // find_element at each step (null: it must be made), and failing that make_element from the
  // start. To write, it uses make_element up to the last step.
  virtual const Value* find_element(const Value& container, const Value& key);
  virtual Value& make_element(Value& container, const Value& key);
  virtual void store_element(Value& container, const Value& key, Value value);
  // `*reference`, of anything but an address, a pointer or a path.
  virtual Value load(const Value& reference);
  virtual void store(const Value& reference, Value value);

  // The language's word for a tag, with its article: "an integer", "no value".
  virtual std::string describe(Tag tag) const;
  // The value as a literal or as the language dumps it, for echoes and traces.
  virtual std::string display(const Value& value);

  // The wording of errors that the VM finds. It throws what these return.
  virtual ScriptError undefined_variable(std::string_view name) const;
  virtual ScriptError wrong_argument(const Builtin& builtin, size_t position, TypeSet wanted,
                                     const Value& given) const;
  virtual ScriptError wrong_argument_count(std::string_view function, Arity arity,
                                           size_t given) const;
  // Whether calling a script function with too many arguments just drops them.
  virtual bool ignores_extra_arguments() const { return false; }
  virtual ScriptError not_callable(const Value& value) const;

  // "an integer or a string"
  std::string describe_any_of(TypeSet types) const;

  // Around the main program, or a whole interactive sitting. start_run comes after compiling and
  // before the first statement. finish_run comes however it ended, if start_run returned; `error`
  // is null on success, and may be given notes. Either may throw.
  virtual void start_run() {}
  virtual void finish_run(ScriptError* /*error*/) {}
};

}  // namespace polyscript
