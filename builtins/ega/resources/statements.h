// The statements of a resource script, made from the data they compile to.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "builtins/ega/resources/resource_set.h"
#include "builtins/ega/resources/script_style.h"

namespace polyscript::resources {

struct Statement {
  std::string text;
  // If false, windres makes something that works alike but differs in padding or letter case.
  bool is_exact = true;
};

// For a string block, menu, dialog, accelerator table or version block that a statement can
// express.
std::optional<Statement> statement_for(const Entry& entry, ScriptStyle& style);

// A statement with the data written out in it. It suits any entry.
std::string inline_data_statement(const Entry& entry, ScriptStyle& style);

std::string entry_name(const Key& key, ScriptStyle& style);
// The type in a statement whose data is taken as it is.
std::string raw_type(const Id& type, ScriptStyle& style);

// The parts of statement_for(). Each gives the text that follows the entry's name, and throws
// ResourceError where no statement fits.
Statement menu_statement(std::string_view data, ScriptStyle& style);
Statement dialog_statement(std::string_view data, ScriptStyle& style);
Statement version_statement(std::string_view data, ScriptStyle& style);

void require_expressible(bool condition);
// Whether the reader is at the end. More than zeros of padding cannot be expressed.
bool ends_here(Reader& reader);
// Bytes as a list of strings and words between braces.
std::string data_block(std::string_view data, int level, const ScriptStyle& style);

}  // namespace polyscript::resources
