#include "frontends/edify/saved_form.h"

#include <algorithm>

#include "core/host/files.h"
#include "core/source/decode.h"
#include "generated/edify_grammar.h"

namespace polyscript::edify {
namespace {

struct Fault {
  size_t offset;
  std::string_view cause;
  std::string_view cure;
};

// The first carriage return outside strings and comments, or npos. With no line feed in the file
// at all, a comment would hide every line after it.
size_t stray_carriage_return(const Script& script) {
  const std::string_view text = script.source->text();
  for (const Token& token : script.tokens) {
    if (token.kind == Tokens::INVALID && text[token.begin] == '\r') {
      return token.begin;
    }
    if (token.kind == Tokens::LAST_COMMENT && text.find('\n') == std::string_view::npos) {
      return text.find('\r', token.begin);
    }
  }
  return std::string_view::npos;
}

// The path of a script that came out of a package is the package's.
bool has_package(const Engine& engine, const Source& source) {
  return engine.setting("package") || extension_of(source.path()) == "zip" ||
         file_kind(source.path()) == FileKind::kFolder;
}

std::string listed(const std::vector<Fault>& faults, std::string_view Fault::*part) {
  std::string text;
  for (const Fault& fault : faults) {
    text.append(text.empty() ? "" : &fault == &faults.back() ? " and " : ", ").append(fault.*part);
  }
  return text;
}

}  // namespace

Script as_a_phone_wants_it(Engine& engine, const Source& saved, Purpose purpose) {
  Script script{&saved, scan(kGrammar, saved)};
  std::vector<Fault> faults;
  if (saved.saved().utf16) {
    faults.push_back({0, "UTF-16 text", "as UTF-8"});
  } else if (saved.saved().byte_order_mark) {
    faults.push_back({0, "a byte order mark", "without a byte order mark"});
  }
  if (const size_t offset = stray_carriage_return(script); offset != std::string_view::npos) {
    const bool windows = saved.text().substr(offset).starts_with("\r\n");
    faults.push_back({offset,
                      windows ? "Windows line endings (CRLF: a carriage return)"
                              : "carriage returns as line endings",
                      "with Unix line endings (LF)"});
    script.source = &engine.sources().add(
        decode_source(saved.name(), std::string(saved.text()), saved.path(), {}));
    script.tokens = scan(kGrammar, *script.source);
  }
  if (script.tokens.size() > 1 && script.tokens.end()[-2].kind == Tokens::LAST_COMMENT) {
    // Text typed at a prompt or given with -e was never saved.
    if (!saved.path().empty() || purpose == Purpose::kCheck) {
      faults.push_back({script.tokens.end()[-2].begin, "a last comment with no final newline",
                        "with a newline at its end"});
    }
    script.tokens.erase(script.tokens.end() - 2);
  }
  if (faults.empty()) {
    return script;
  }

  const size_t offset = faults.front().offset;
  ScriptError error(fmt::format("this file has {}, so a phone would stop with status 6",
                                listed(faults, &Fault::cause)),
                    saved.span(offset, offset + 1), ErrorKind::kSyntax);
  error.notes.push_back("save it " + listed(faults, &Fault::cure));
  if (purpose == Purpose::kCheck || engine.setting("strict") || has_package(engine, saved)) {
    throw ScriptError(std::move(error));
  }
  engine.warn(std::move(error));
  return script;
}

}  // namespace polyscript::edify
