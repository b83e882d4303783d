/* A native module for polyscript. Build it with
 *
 *   cc -shared -fPIC -o libemusample.so sample.c
 *
 * and use it with `UseModule "sample"` in Emu, or `--load libemusample.so` in any dialect. */
#include <polyscript_module.h>
#include <stdlib.h>

static polyscript_value integer(int64_t number) {
  return (polyscript_value){.kind = POLYSCRIPT_INTEGER, .integer = number};
}

static polyscript_value real(double number) {
  return (polyscript_value){.kind = POLYSCRIPT_REAL, .real = number};
}

static polyscript_value string(const char* text, size_t size) {
  return (polyscript_value){.kind = POLYSCRIPT_STRING, .text = text, .size = size};
}

static void gcd(polyscript_call* call) {
  int64_t a = call->arguments[0].integer;
  int64_t b = call->arguments[1].integer;
  if (a < 0 || b < 0) {
    call->fail(call, "the numbers must not be negative");
    return;
  }
  while (b != 0) {
    const int64_t rest = a % b;
    a = b;
    b = rest;
  }
  call->give(call, integer(a));
}

static void initials(polyscript_call* call) {
  const polyscript_value name = call->arguments[0];
  char* letters = malloc(name.size + 1);
  if (letters == NULL) {
    call->fail(call, "out of memory");
    return;
  }
  size_t count = 0;
  int wanted = 0;
  for (size_t i = 0; i < name.size; ++i) {
    const int continues_character = (name.text[i] & 0xC0) == 0x80;
    if (!continues_character) {
      wanted = name.text[i] != ' ' && (i == 0 || name.text[i - 1] == ' ');
    }
    if (wanted) {
      letters[count++] = name.text[i];
    }
  }
  call->give(call, string(letters, count));
  free(letters);
}

static void extremes(polyscript_call* call) {
  polyscript_value ends[] = {real(call->arguments[0].real), real(call->arguments[0].real)};
  for (size_t i = 1; i < call->count; ++i) {
    const double number = call->arguments[i].real;
    ends[0].real = number < ends[0].real ? number : ends[0].real;
    ends[1].real = number > ends[1].real ? number : ends[1].real;
  }
  const polyscript_value keys[] = {string("least", 5), string("most", 4)};
  call->give(call,
             (polyscript_value){.kind = POLYSCRIPT_RECORD, .items = ends, .keys = keys, .size = 2});
}

static void ticket(polyscript_call* call) {
  int64_t* last = call->state;
  if (last == NULL) {
    call->fail(call, "out of memory");
    return;
  }
  call->give(call, integer(++*last));
}

static void* new_counter(void) { return calloc(1, sizeof(int64_t)); }

static const polyscript_function functions[] = {
    {"gcd", "ii", "Gives the greatest common divisor.", gcd},
    {"initials", "s", "Gives the first letter of each word.", initials},
    {"extremes", "r*", "Gives a record of the least and the most of its arguments.", extremes},
    {"ticket", "", "Gives 1, then 2, and so on.", ticket},
};

const polyscript_module polyscript_module_entry = {
    .version = POLYSCRIPT_MODULE_VERSION,
    .functions = functions,
    .function_count = sizeof functions / sizeof functions[0],
    .open = new_counter,
    .close = free,
};
