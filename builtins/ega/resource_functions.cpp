// The RES_ functions. An argument of the wrong kind is an error; any other failure gives 0.
#include <optional>

#include "builtins/ega/resource_session.h"
#include "builtins/ega/resources/clone.h"
#include "builtins/ega/resources/string_table.h"
#include "core/engine/engine.h"
#include "core/host/files.h"
#include "core/source/text.h"
#include "core/values/array.h"
#include "core/vm/semantics.h"

namespace polyscript::ega {
namespace {

using resources::Editor;
using resources::Entry;
using resources::Id;
using resources::Key;
using resources::Pattern;
using resources::ResourceError;
using resources::ResourceSet;

ResourceSession& session(const Call& call) { return call.engine().state<ResourceSession>(); }
Editor& editor(const Call& call) { return session(call).editor(); }
ResourceSet& entries(const Call& call) { return editor(call).entries(); }

Value flag(bool value) { return Value::integer(value ? 1 : 0); }
Value text_value(std::u16string_view text) { return Value::string(utf16_to_utf8(text)); }
Value id_value(const Id& id) {
  return id.is_text ? text_value(id.text) : Value::integer(id.number);
}

// Arguments

bool is_left_out(const Call& call, size_t position) {
  return position >= call.builtin().arity.least &&
         (position >= call.count() || call[position].is_nil());
}

std::string optional_text(const Call& call, size_t position) {
  return is_left_out(call, position) ? "" : std::string(call.text(position));
}

// This and the next give nothing for a wildcard.
std::optional<Id> id_argument(const Call& call, size_t position) {
  if (is_left_out(call, position)) {
    return std::nullopt;
  }
  const Value& value = call.checked(position, Tag::kInt | Tag::kString);
  const Id id = value.is_int() ? Id(value.as_int()) : Id(utf8_to_utf16(value.text()));
  const bool is_wildcard = id.number == 0 && (id.text.empty() || id.text == u"*");
  return is_wildcard ? std::nullopt : std::optional(id);
}

std::optional<uint16_t> language_argument(const Call& call, size_t position) {
  const uint16_t language = is_left_out(call, position) ? UINT16_MAX : call.integer(position);
  return language == UINT16_MAX ? std::nullopt : std::optional(language);
}

Pattern pattern_arguments(const Call& call) {
  return {id_argument(call, 0), id_argument(call, 1), language_argument(call, 2)};
}

template <typename Part>
Part definite(const std::optional<Part>& part, const char* what) {
  if (!part) {
    throw ResourceError(fmt::format("the {} to write to cannot be a wildcard", what));
  }
  return *part;
}

Key definite(const Pattern& pattern) {
  return {definite(pattern.type, "type"), definite(pattern.name, "name"),
          definite(pattern.language, "language")};
}

bool is_string_id(int64_t id) { return id >= 0 && id <= UINT16_MAX; }

uint16_t string_id(int64_t id) {
  if (!is_string_id(id)) {
    throw ResourceError(fmt::format("string IDs run from 0 to 65535, so {} is none", id));
  }
  return id;
}

// Turns a failure into a warning and the result 0.
template <Value (*function)(Call&)>
Value or_zero(Call& call) {
  try {
    return function(call);
  } catch (const ResourceError& error) {
    call.warn(error.what());
  } catch (const SystemError& error) {
    call.warn(error.what());
  }
  return flag(false);
}

template <Value (*function)(Call&)>
Value changing(Call& call) {
  Value result = or_zero<function>(call);
  session(call).note_change();
  return result;
}

// Entries

Value search(Call& call) {
  const std::vector<const Entry*> matches = search(entries(call), pattern_arguments(call));
  Value rows = Array::make(matches.size());
  for (const Entry* match : matches) {
    const auto& [type, name, language] = match->first;
    rows.as_array().push(Array::of({id_value(type), id_value(name), Value::integer(language)}));
  }
  return rows;
}

Value select(Call& call) {
  return flag(first_match(entries(call), pattern_arguments(call)) != nullptr);
}

Value remove(Call& call) { return flag(remove_matches(entries(call), pattern_arguments(call))); }

Value get_binary(Call& call) {
  const Entry* match = first_match(entries(call), pattern_arguments(call));
  return Value::string(match != nullptr ? match->second : std::string_view());
}

Value set_binary(Call& call) {
  const Pattern pattern = pattern_arguments(call);
  const std::string_view data = call.text(3);
  if (data.empty()) {
    throw ResourceError("a resource needs at least one byte of data");
  }
  entries(call)[definite(pattern)] = data;
  return flag(true);
}

Value get_text(Call& call) {
  const Entry* match = first_match(entries(call), pattern_arguments(call));
  return Value::string(match != nullptr ? Editor::text_of(*match) : "");
}

Value set_text(Call& call) {
  const Pattern pattern = pattern_arguments(call);
  const std::string_view text = call.text(3);
  const Key key = definite(pattern);
  if (!resources::is_text_type(key.type)) {
    call.host().require(Access::kProcesses, "compiling with 'RES_set_text'");
  }
  editor(call).set_text(key, std::string(text));
  return flag(true);
}

Value clone_by_name(Call& call) {
  const Pattern source{id_argument(call, 0), id_argument(call, 1)};
  return flag(clone_to_name(entries(call), source, definite(id_argument(call, 2), "name")));
}

Value clone_by_language(Call& call) {
  const Pattern source = pattern_arguments(call);
  const uint16_t language = definite(language_argument(call, 3), "language");
  return flag(clone_to_language(entries(call), source, language));
}

// String tables

Value get_strings(Call& call) {
  const std::optional<uint16_t> language = language_argument(call, 0);
  if (!is_left_out(call, 1)) {
    const int64_t id = call.integer(1);
    const std::u16string text = is_string_id(id) ? get_string(entries(call), language, id) : u"";
    return text.empty() ? flag(false) : text_value(text);
  }
  const std::optional<resources::StringTable> table = get_strings(entries(call), language);
  if (!table) {
    return flag(false);
  }
  Value pairs = Array::make(table->size());
  for (const auto& [id, text] : *table) {
    pairs.as_array().push(Array::of({Value::integer(id), text_value(text)}));
  }
  return pairs;
}

void check_pair(const Call& call, const Value& pair) {
  if (!pair.is_array()) {
    fail("type mismatch: 'RES_str_set' needs pairs {{ id, text }}, but one item is {}",
         call.semantics().describe(pair.tag()));
  }
  const Array& items = pair.as_array();
  if (items.size() != 2) {
    fail("index out of range: 'RES_str_set' needs pairs {{ id, text }}, but one has {}",
         count_of(items.size(), "item"));
  }
  if (!items[0].is_int() || !items[1].is_string()) {
    fail("type mismatch: 'RES_str_set' needs pairs of an integer and a string, not of {} and {}",
         call.semantics().describe(items[0].tag()), call.semantics().describe(items[1].tag()));
  }
}

Value set_strings(Call& call) {
  const std::optional<uint16_t> language = language_argument(call, 0);
  if (!is_left_out(call, 2)) {
    const int64_t id = call.integer(1);
    std::u16string text = utf8_to_utf16(call.text(2));
    const uint16_t table = definite(language, "language");
    session(call).require_sound_strings(table);
    set_string(entries(call), table, string_id(id), std::move(text));
    session(call).account();
    return flag(true);
  }
  const Array& pairs = call.array(1);
  for (const Value& pair : pairs) {
    check_pair(call, pair);
  }
  resources::StringTable table;
  for (const Value& pair : pairs) {
    table[string_id(pair.as_array()[0].as_int())] = utf8_to_utf16(pair.as_array()[1].text());
  }
  replace_strings(entries(call), definite(language, "language"), table);
  session(call).account();
  return flag(true);
}

// Constants and files

Value constant(Call& call) { return Value::int32(editor(call).constant(call.text(0)).value_or(0)); }

Value unload_header(Call& call) {
  editor(call).forget_header();
  return flag(true);
}

Value load(Call& call) {
  const std::string path(call.text(0));
  editor(call).load(path, optional_text(call, 1));
  return flag(true);
}

Value save(Call& call) {
  const std::string path(call.text(0));
  editor(call).save(path, optional_text(call, 1),
                    [&](const std::string& warning) { call.warn(warning); });
  return flag(true);
}

Value extract(Call& call) {
  const Entry* match = first_match(entries(call), pattern_arguments(call));
  const std::string path = optional_text(call, 3);
  return match != nullptr ? Value::string(editor(call).extract(*match, path)) : flag(false);
}

constexpr Builtin kBuiltins[] = {
    {.name = "RES_load",
     .arity = {1, 2},
     .usage = "RES_load(filename[, options])",
     .help = "Replaces all resources by those of a .res, .rc, .exe or .dll file.",
     .run = changing<load>,
     .returns = Tag::kInt,
     .needs = Access::kFiles},
    {.name = "RES_save",
     .arity = {1, 2},
     .usage = "RES_save(filename[, options])",
     .help = "Saves the resources in the format of the file's extension.",
     .run = or_zero<save>,
     .returns = Tag::kInt,
     .needs = Access::kFiles},
    {.name = "RES_extract",
     .arity = {3, 4},
     .usage = "RES_extract(type, name, lang[, filename])",
     .help = "Writes the first matching resource to a file, and gives the file's name.",
     .run = or_zero<extract>,
     .returns = Tag::kInt | Tag::kString,
     .needs = Access::kFiles},
    {.name = "RES_search",
     .arity = {0, 3},
     .usage = "RES_search([type[, name[, lang]]])",
     .help = "Lists the matching resources as { type, name, lang }.",
     .run = search,
     .returns = Tag::kArray},
    {.name = "RES_select",
     .arity = {0, 3},
     .usage = "RES_select([type[, name[, lang]]])",
     .help = "Tells whether any resource matches.",
     .run = select,
     .returns = Tag::kInt},
    {.name = "RES_delete",
     .arity = {0, 3},
     .usage = "RES_delete([type[, name[, lang]]])",
     .help = "Removes the matching resources.",
     .run = changing<remove>,
     .returns = Tag::kInt},
    {.name = "RES_get_binary",
     .arity = {0, 3},
     .usage = "RES_get_binary([type[, name[, lang]]])",
     .help = "The data of the first matching resource.",
     .run = get_binary,
     .returns = Tag::kString},
    {.name = "RES_set_binary",
     .arity = {4, 4},
     .usage = "RES_set_binary(type, name, lang, binary)",
     .help = "Adds or overwrites one resource.",
     .run = changing<set_binary>,
     .returns = Tag::kInt},
    {.name = "RES_get_text",
     .arity = {3, 3},
     .usage = "RES_get_text(type, name, lang)",
     .help = "The first matching resource as the text of a resource script.",
     .run = get_text,
     .returns = Tag::kString},
    {.name = "RES_set_text",
     .arity = {4, 4},
     .usage = "RES_set_text(type, name, lang, text)",
     .help = "Compiles the text of a resource script into one resource.",
     .run = changing<set_text>,
     .returns = Tag::kInt},
    {.name = "RES_clone_by_name",
     .arity = {3, 3},
     .usage = "RES_clone_by_name(type, src_name, dest_name)",
     .help = "Copies the matching resources to another name.",
     .run = changing<clone_by_name>,
     .returns = Tag::kInt},
    {.name = "RES_clone_by_lang",
     .arity = {4, 4},
     .usage = "RES_clone_by_lang(type, name, src_lang, dest_lang)",
     .help = "Copies the matching resources to another language.",
     .run = changing<clone_by_language>,
     .returns = Tag::kInt},
    {.name = "RES_str_get",
     .arity = {1, 2},
     .usage = "RES_str_get(lang[, str_id])",
     .help = "One string of a language's table, or all as { id, text }.",
     .run = or_zero<get_strings>,
     .returns = Tag::kInt | Tag::kString | Tag::kArray},
    {.name = "RES_str_set",
     .arity = {2, 3},
     .usage = "RES_str_set(lang, str_id, str) or RES_str_set(lang, ary)",
     .help = "Sets one string of a language's table, or replaces the whole table.",
     .run = or_zero<set_strings>,
     .returns = Tag::kInt},
    {.name = "RES_const",
     .arity = {1, 1},
     .usage = "RES_const(name)",
     .help = "The value of a Windows constant or of a macro in resource.h.",
     .run = constant,
     .returns = Tag::kInt},
    {.name = "RES_unload_res",
     .aliases = "RES_unload_resh",
     .arity = {0, 0},
     .usage = "RES_unload_res()",
     .help = "Forgets the macros of resource.h.",
     .run = unload_header,
     .returns = Tag::kInt},
};

}  // namespace

constinit const BuiltinTable kResourceBuiltins{.entries = kBuiltins};

}  // namespace polyscript::ega
