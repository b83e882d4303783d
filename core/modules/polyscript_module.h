/* The interface of native modules, in C. A module is a shared library that defines
 * `polyscript_module_entry`; it links against nothing, and serves every dialect.
 *
 * Values are plain data. Arguments are valid until the function returns, and a result is copied
 * the moment it is given, so neither side ever frees the other's memory. */
#ifndef POLYSCRIPT_MODULE_H
#define POLYSCRIPT_MODULE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Rises when a module built with an earlier header could no longer work. */
#define POLYSCRIPT_MODULE_VERSION 1

typedef enum polyscript_kind {
  POLYSCRIPT_NOTHING,
  POLYSCRIPT_BOOL,
  POLYSCRIPT_INTEGER,
  POLYSCRIPT_REAL,
  POLYSCRIPT_STRING,
  POLYSCRIPT_LIST,
  POLYSCRIPT_RECORD
} polyscript_kind;

typedef struct polyscript_value {
  polyscript_kind kind;
  int64_t integer; /* A bool is 0 or 1. */
  double real;
  const char* text; /* An argument's is followed by a zero byte, and may hold others. */
  const struct polyscript_value* items; /* Of a list or a record. */
  const struct polyscript_value* keys;  /* Of a record: a string for each item. */
  size_t size;                          /* Bytes of text, or items. */
} polyscript_value;

typedef struct polyscript_call {
  const polyscript_value* arguments;
  size_t count;
  void* state; /* What the module's `open` gave. */
  /* Sets the result, which is otherwise nothing. */
  void (*give)(struct polyscript_call* call, polyscript_value result);
  /* Makes the call an error in the script, once the function has returned. */
  void (*fail)(struct polyscript_call* call, const char* message);
  /* Writes to the script's output. */
  void (*print)(struct polyscript_call* call, const char* text, size_t size);
} polyscript_call;

typedef struct polyscript_function {
  const char* name;
  /* A letter for each parameter: b(ool), i(nteger), r(eal), s(tring), l(ist), m (a record) or
   * a(nything). Those after a '|' are optional, and a final '*' lets the last repeat. Arguments
   * are counted and converted before `run` sees them. */
  const char* parameters;
  const char* help; /* One line, or null. */
  void (*run)(polyscript_call* call);
} polyscript_function;

typedef struct polyscript_module {
  uint32_t version; /* POLYSCRIPT_MODULE_VERSION. It comes first in every version. */
  const polyscript_function* functions;
  size_t function_count;
  /* Optional. Each interpreter has a state of its own, and may run on a thread of its own. */
  void* (*open)(void);
  void (*close)(void* state);
} polyscript_module;

__attribute__((visibility("default"))) extern const polyscript_module polyscript_module_entry;

#ifdef __cplusplus
}
#endif

#endif
