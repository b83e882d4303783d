// Every instruction, in one list that feeds the enum, the dispatch table and the disassembler.
//
// The three letters say what the operands a, b and c are:
//   r  a register, as a byte offset from the frame's base     j  a jump, in bytes from here
//   k  a constant, as a byte offset from the instruction      n  a number
//   l  another literal, likewise (see bytecode.h)             t  a TypeSet
//   -  unused
// A name ending in K takes a constant where its twin takes a register.
//
// Generic instructions check tags, fall back on the dialect, and release what their target held.
// Typed ones (Int, Real, Number, Scalar) check nothing: the compiler has proved their operands'
// tags and that their target holds no object.
#pragma once

#define POLYSCRIPT_WITH_K(X, name, a) X(name, a "rr") X(name##K, a "rk")

#define POLYSCRIPT_ORDERINGS(X, kind)            \
  POLYSCRIPT_WITH_K(X, JumpLess##kind, "j")      \
  POLYSCRIPT_WITH_K(X, JumpLessEqual##kind, "j") \
  POLYSCRIPT_WITH_K(X, JumpGreater##kind, "j")   \
  POLYSCRIPT_WITH_K(X, JumpGreaterEqual##kind, "j")

#define POLYSCRIPT_COMPARISONS(X, kind)         \
  POLYSCRIPT_WITH_K(X, JumpEqual##kind, "j")    \
  POLYSCRIPT_WITH_K(X, JumpNotEqual##kind, "j") \
  POLYSCRIPT_ORDERINGS(X, kind)

#define POLYSCRIPT_ARITHMETIC(X, kind)      \
  POLYSCRIPT_WITH_K(X, Add##kind, "r")      \
  POLYSCRIPT_WITH_K(X, Subtract##kind, "r") \
  POLYSCRIPT_WITH_K(X, Multiply##kind, "r")

// clang-format off
#define POLYSCRIPT_OPCODES(X)                                                                      \
  X(Move, "rr-")           /* a = b */                                                             \
  X(Take, "rr-")           /* a = b, and b lets go */                                              \
  X(MoveScalar, "rr-")                                                                             \
  X(Constant, "r-k")                                                                               \
  X(ConstantScalar, "r-k")                                                                         \
  X(Drop, "-r-")           /* b lets go of its object */                                           \
  X(GetGlobal, "r-l")      /* c is a Value*; x holds the tags that mean "undefined" */             \
  X(SetGlobal, "-rl")                                                                              \
  X(GlobalAddress, "r-l")                                                                          \
  X(Address, "rr-")                                                                                \
  X(Box, "rr-")            /* a = a new cell holding b */                                          \
  X(Load, "rr-")           /* a = *b */                                                            \
  X(Store, "-rr")          /* *b = c */                                                            \
  X(Capture, "rrn")        /* a = cell c of closure b */                                           \
  X(GetCapture, "rrn")     /* a = its content */                                                   \
  X(SetCapture, "rrn")     /* its content = a */                                                   \
  X(NewPath, "rr-")        /* from reference b and the x keys after it */                          \
                                                                                                   \
  X(Require, "-rt")        /* fails if b is among c */                                             \
  X(Ensure, "rrt")         /* if b is among c: a = b, and skip x instructions */                   \
  X(Narrow, "rr-")                                                                                 \
                                                                                                   \
  /* a = b op c. x holds the Operator and the variant, and the flags hold the Numbers. */          \
  X(Unary, "rr-")                                                                                  \
  POLYSCRIPT_WITH_K(X, Binary, "r") /* no short cut */                                             \
  POLYSCRIPT_ARITHMETIC(X, 32)                                                                     \
  POLYSCRIPT_ARITHMETIC(X, 64)                                                                     \
  POLYSCRIPT_ARITHMETIC(X, Narrowing)                                                              \
  POLYSCRIPT_ARITHMETIC(X, Int32)                                                                  \
  POLYSCRIPT_ARITHMETIC(X, Int64)                                                                  \
  POLYSCRIPT_ARITHMETIC(X, Number) /* narrowing, of two that are each a kInt or a kReal */         \
  POLYSCRIPT_ARITHMETIC(X, Real)                                                                   \
  POLYSCRIPT_WITH_K(X, Divide, "r")                                                                \
  POLYSCRIPT_WITH_K(X, DivideNarrowing, "r")                                                       \
  POLYSCRIPT_WITH_K(X, Remainder, "r")                                                             \
  X(DivideBy, "rrk")       /* c is above 1, and a Reciprocal follows it */                         \
  X(RemainderBy, "rrk")                                                                            \
  POLYSCRIPT_WITH_K(X, BitAnd, "r")                                                                \
  POLYSCRIPT_WITH_K(X, BitOr, "r")                                                                 \
  POLYSCRIPT_WITH_K(X, BitXor, "r")                                                                \
  POLYSCRIPT_WITH_K(X, ShiftLeft32, "r")                                                           \
  POLYSCRIPT_WITH_K(X, ShiftRight32, "r")                                                          \
  POLYSCRIPT_WITH_K(X, ShiftRightUnsigned32, "r")                                                  \
  POLYSCRIPT_WITH_K(X, ShiftLeft64, "r")                                                           \
  POLYSCRIPT_WITH_K(X, ShiftRight64, "r")                                                          \
                                                                                                   \
  X(Jump, "j--")                                                                                   \
  X(JumpTrue, "jr-")                                                                               \
  X(JumpFalse, "jr-")                                                                              \
  X(JumpType, "jrt")       /* if b is among c */                                                   \
  /* With kInverted these stand for "unless the opposite", which differs for NaN. */               \
  POLYSCRIPT_WITH_K(X, JumpCompare, "j") /* no short cut */                                        \
  POLYSCRIPT_COMPARISONS(X, )                                                                      \
  POLYSCRIPT_COMPARISONS(X, Int)                                                                   \
  POLYSCRIPT_ORDERINGS(X, Real)                                                                    \
  X(CountUp, "jrr")        /* if b < c: add one to b and jump */                                   \
  /* An AddInt..K that also does the comparison after it, which stays for jumps to land on. */     \
  X(StepLess32, "rrk")      X(StepLess32K, "rrk")                                                  \
  X(StepLessEqual32, "rrk") X(StepLessEqual32K, "rrk")                                             \
  X(StepLess64, "rrk")      X(StepLess64K, "rrk")                                                  \
  X(StepLessEqual64, "rrk") X(StepLessEqual64K, "rrk")                                             \
                                                                                                   \
  X(NewArray, "rrl")       /* of the x values from b; c is an Instance */                          \
  X(ExtendArray, "rr-")                                                                            \
  X(NewRecord, "rrl")                                                                              \
  POLYSCRIPT_WITH_K(X, Index, "r")       /* a = b[c] */                                            \
  POLYSCRIPT_WITH_K(X, StoreIndex, "r")  /* a[b] = c */                                            \
  POLYSCRIPT_WITH_K(X, Item, "r")        /* the same two, as elements of a register */             \
  POLYSCRIPT_WITH_K(X, StoreItem, "r")                                                             \
  /* b is the place (see Root), and x Key instructions follow. */                                  \
  X(Element, "r--")                                                                                \
  X(StoreElement, "r--")   /* a is the value */                                                    \
  X(Element2, "rr-")       /* of a register, with two keys in registers */                         \
  X(ElementBehind, "rr-")  /* of an address, with one key in a register */                         \
  X(Member, "r--")         /* both again, with one key that is a constant string */                \
  X(StoreMember, "r--")                                                                            \
  X(Key, "--r")                                                                                    \
  X(KeyK, "--k")                                                                                   \
  X(GetField, "rrl")       /* a = b.name; c is a FieldSite, and the name follows it */             \
  X(SetField, "rrl")       /* b.name = a */                                                        \
  /* One that also does the instruction after it, sparing the container between them its count. */ \
  X(GetGlobalIndex, "r-l")                                                                         \
  X(IndexIndex, "rrr")                                                                             \
  X(GetFieldIndex, "rrl")                                                                          \
  X(IndexGetField, "rrr")                                                                          \
                                                                                                   \
  /* a = the result. The x arguments start at b, and the register below them is free. */           \
  X(NewClosure, "rrl")     /* c is a Function*; the arguments are its cells */                     \
  X(Call, "rrl")           /* c is a CallTarget */                                                 \
  X(CallValue, "rrr")                                                                              \
  X(CallMethod, "rrk")                                                                             \
  X(CallBuiltin, "rrl")    /* c is a Builtin*; without kDropB its one argument is borrowed */      \
  X(CallGuarded, "rrl")    /* the same, after asking the host */                                   \
  X(Length, "rrl")         /* these five are a CallBuiltin with a short cut */                     \
  X(CharacterCount, "rrl")                                                                         \
  X(ToReal, "rrl")                                                                                 \
  X(ToDecimal, "rrl")                                                                              \
  X(ToInteger, "rrl")                                                                              \
  X(Return, "-rn")         /* b, after releasing the first c registers */                          \
  X(ReturnScalar, "-r-")                                                                           \
  X(Fail, "--k")           /* throws the Failure c */                                              \
                                                                                                   \
  /* Where the first frame of a segment returns to. */                                             \
  X(LeaveSegment, "---")                                                                           \
  X(LeaveVm, "---")                                                                                \
  X(EndFiber, "---")
// clang-format on
