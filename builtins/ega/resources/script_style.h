// How values are spelled in a resource script (.rc), so that windres reads back the same value.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "builtins/ega/resources/constants.h"
#include "builtins/ega/resources/resource_header.h"
#include "builtins/ega/resources/resource_set.h"

namespace polyscript::resources {

// windres puts types and names in upper case. Wrapped in this macro, they load as they are spelled.
constexpr std::string_view kExactCaseMacro = "EXACT_CASE";

bool has_lower_case(const Id& id);

// A string literal. It is plain UTF-8 where that is safe, else a wide one.
std::string string_literal(std::u16string_view text);
// L"...", in ASCII with escapes.
std::string wide_quoted(std::u16string_view text);
// The reverse, for the text between the quotes.
std::u16string wide_unquoted(std::string_view body);

// Appends a line, four spaces in for each level.
void add_line(std::string& text, int level, std::string_view line);

// Space-separated prefixes of the macros that may name a number, by its use.
constexpr std::string_view kCommandPrefixes = "IDM_ ID_";

class ScriptStyle {
 public:
  struct Options {
    bool begin_end = false;
    bool idc_static = false;
  };

  // With numbers for IDs.
  ScriptStyle() = default;
  // With the macros of `header` for IDs, if the script can safely include it.
  ScriptStyle(Options options, const ResourceHeader& header);

  bool includes_header() const { return header_ != nullptr; }
  std::string_view open() const { return options_.begin_end ? "BEGIN" : "{"; }
  std::string_view close() const { return options_.begin_end ? "END" : "}"; }

  std::string number(uint32_t value, std::string_view prefixes) const;
  std::string control_id(uint32_t value);
  // A type or name that is not under kExactCaseMacro.
  std::string id(const Id& id, std::string_view prefixes = "") const;
  // The type or name of an entry.
  std::string key_part(const Id& id, std::string_view prefixes = "");
  std::string language_statement(uint16_t language);

  // The first Windows constant of the family with this value, else the number.
  std::string constant(std::string_view family, uint32_t value);
  // Constants of the space-separated families that add up to `value`, in a list for joined().
  std::vector<std::string> flags(std::string_view families, uint32_t value);
  static std::string joined(const std::vector<std::string>& flags);

  // Defines what was used, so that the script compiles without the Windows headers.
  std::string definitions() const;

 private:
  const std::vector<Constant>& family(std::string_view prefix);
  std::string use(const Constant& constant);

  Options options_;
  const ResourceHeader* header_ = nullptr;
  std::multimap<uint32_t, std::string_view> macros_by_value_;
  std::map<std::string, std::vector<Constant>, std::less<>> families_;
  std::map<std::string_view, uint32_t> used_constants_;
  bool uses_exact_case_ = false;
};

}  // namespace polyscript::resources
