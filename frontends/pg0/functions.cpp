#include "frontends/pg0/functions.h"

#include <algorithm>

#include "core/engine/engine.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {
namespace {

Signature signature_of(const SyntaxNode& definition) {
  Signature signature{std::string(definition[1].text())};
  for (const SyntaxNode& parameter : definition) {
    if (!parameter.is(Rules::parameter)) {
      continue;
    }
    const bool by_reference = parameter[0].is(Tokens::BIT_AND);
    if (by_reference && parameter[0].last() != parameter[1].first()) {
      fail_syntax(span_of(parameter[0]), "no space may stand between '&' and the parameter's name");
    }
    signature.passing += by_reference ? '&' : 'v';
    if (by_reference || parameter.find(Tokens::ASSIGN) == nullptr) {
      signature.required = signature.passing.size();
    }
  }
  return signature;
}

}  // namespace

Functions::Functions(Language& language, const Files& files, ir::Program& program, Sitting* sitting)
    : language_(language),
      sitting_(sitting),
      packages_(files.libraries),
      foreign_functions_(sitting != nullptr ? sitting->foreign_functions : own_foreign_functions_) {
  if (sitting != nullptr) {
    packages_.insert(packages_.end(), sitting->libraries.begin(), sitting->libraries.end());
    std::sort(packages_.begin(), packages_.end());
    packages_.erase(std::unique(packages_.begin(), packages_.end()), packages_.end());
    sitting->libraries = packages_;
  }
  packages_.emplace_back();
  for (const File& file : files.in_load_order) {
    if (file.module != nullptr) {
      for (const auto& [name, function] : file.module->functions) {
        foreign_functions_.emplace(ascii_lower(name), function);
      }
      continue;
    }
    for (const SyntaxNode& item : file.parsed.tree.root) {
      if (item.is(Rules::definition)) {
        add(file, item, program);
      }
    }
  }
}

void Functions::add(const File& file, const SyntaxNode& syntax, ir::Program& program) {
  const Definition& definition = definitions_.emplace_back(
      Definition{signature_of(syntax), &syntax, &file, program.add_function(syntax[1].text())});
  std::vector<const Definition*>& namesakes = by_name_[ascii_lower(syntax[1].text())];
  if (!namesakes.empty() && namesakes.back()->file == &file) {
    program.advice.emplace_back(
        fmt::format("'{}' is already defined, so this definition is never used", syntax[1].text()),
        span_of(syntax[1]));
  } else {
    namesakes.push_back(&definition);
  }
}

bool Functions::is_first_of_its_name(const Definition& definition) const {
  return by_name_.at(ascii_lower(definition.signature.name)).front() == &definition;
}

Callee Functions::find(const File& caller, const std::string& key) const {
  if (const auto known = by_name_.find(key); known != by_name_.end()) {
    const auto& namesakes = known->second;
    const auto own = std::find_if(namesakes.begin(), namesakes.end(),
                                  [&](const Definition* d) { return d->file == &caller; });
    return {.definition = own != namesakes.end() ? *own : namesakes.front()};
  }
  if (sitting_ != nullptr && sitting_->functions.contains(key)) {
    return {.earlier = &sitting_->functions.at(key)};
  }
  if (const auto foreign = foreign_functions_.find(key); foreign != foreign_functions_.end()) {
    return {.external = &foreign->second};
  }
  for (const std::string_view package : packages_) {
    if (const Builtin* builtin = language_.find(key, package)) {
      return {.builtin = builtin};
    }
  }
  return {.external = language_.engine().find_external(key, /*ignore_case=*/true)};
}

ScriptError Functions::unknown(const SyntaxNode& name, bool suggest) const {
  ScriptError error(fmt::format("unknown function '{}'", name.text()), span_of(name));
  for (const std::string_view library : kLibraries) {
    if (language_.find(name.text(), library) != nullptr) {
      return std::move(error).with_note(
          fmt::format("it is in a library: add the line #import(\"lib/{}.pg0\")", library));
    }
  }
  if (!suggest) {
    return error;
  }
  Suggestion suggestion(name.text());
  for (const Definition& definition : definitions_) {
    suggestion.consider(definition.signature.name);
  }
  for (const std::string_view package : packages_) {
    language_.suggest(suggestion, package);
  }
  return std::move(error).with_note(suggestion.note());
}

}  // namespace polyscript::pg0
