// Packages: the library's, the user's, and files in other dialects.
#include <dirent.h>

#include <algorithm>

#include "core/host/files.h"
#include "core/modules/load.h"
#include "frontends/ego/literals.h"
#include "frontends/ego/lowering.h"

namespace polyscript::ego {
namespace {

constexpr std::string_view kMissingPackages[] = {
    "ai", "cipher", "cmplx", "db", "exec", "http", "i18n", "reflect", "runtime", "sql", "tables"};

// From the working directory, or else from the importing file's. "" if there is nothing.
std::string find_import(const std::string& name, const Source& importer) {
  for (const std::string& folder : {std::string(), folder_of(importer.path())}) {
    std::string path = join_path(folder, name);
    if (file_kind(path + ".ego") == FileKind::kFile) {
      return path + ".ego";
    }
    const FileKind kind = file_kind(path);
    if (kind == FileKind::kFolder || (kind == FileKind::kFile && !extension_of(path).empty())) {
      return path;
    }
  }
  return "";
}

std::vector<std::string> files_of_package(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()), closedir);
  if (folder == nullptr) {
    return {path};
  }
  std::vector<std::string> paths;
  while (const dirent* entry = readdir(folder.get())) {
    const std::string file = join_path(path, entry->d_name);
    if (extension_of(file) == "ego" && file_kind(file) == FileKind::kFile) {
      paths.push_back(file);
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace

bool Lowering::is_missing_package(std::string_view name) {
  return std::count(std::begin(kMissingPackages), std::end(kMissingPackages), name) > 0;
}

ScriptError Lowering::missing_package(std::string_view name, Span span, ErrorKind kind) {
  return ScriptError(fmt::format("polyscript does not have Ego's package '{}'", name), span, kind);
}

void Lowering::import(const Syntax& item) {
  const Span span = span_of(item.back());
  const std::string name =
      item.back().is(T::STRING) ? string_value(source(), item.back()) : std::string(item[0].text());
  Package package;
  std::string_view known_as;
  if (context_.language.has_package(name) && !name.empty()) {
    if (item.size() == 1) {
      return;
    }
    package.library = name;
  } else {
    try {
      package = open_package(name, span);
    } catch (const SystemError& error) {
      fail_syntax(span, "{}", error.what());
    } catch (ScriptError& error) {
      error.span = error.span.known() ? error.span : span;
      throw;
    }
    known_as = package.own != nullptr ? package.own->name : package.foreign->name;
  }
  known_as = item.size() > 1 ? item[0].text() : known_as;
  const Symbol* taken = names_.find(known_as);
  if (taken != nullptr && taken->kind != Symbol::Kind::kPackage && !is_session()) {
    fail_syntax(span, "'{}' is already declared in this scope", known_as);
  }
  names_.put(known_as, Symbol::Kind::kPackage).package = std::move(package);
}

Package Lowering::open_package(const std::string& name, Span span) {
  Engine& engine = context_.language.engine();
  if (last_file_ == nullptr) {
    fail_syntax(span, "an expression cannot import files");
  }
  if (!is_missing_package(name) || !engine.host().options().safe) {
    engine.host().require(Access::kFiles, "import");
  }
  const std::string path = engine.host().options().safe ? "" : find_import(name, source());
  if (path.empty() && is_missing_package(name)) {
    throw missing_package(name, span, ErrorKind::kSyntax);
  }
  if (path.empty()) {
    Suggestion suggestion(file_name_of(name));
    for (const BuiltinTable* table : context_.language.dialect().library->tables) {
      suggestion.consider(table->package);
    }
    throw ScriptError(fmt::format("cannot find the package '{}'", name), span, ErrorKind::kSyntax)
        .with_note(context_.language.has_package(file_name_of(name))
                       ? fmt::format("in Ego it is just \"{}\"", file_name_of(name))
                       : suggestion.note());
  }
  if (file_kind(path) == FileKind::kFolder || extension_of(path) == "ego") {
    return {.own = &load_package(path, span)};
  }
  const Module& module = open_module(engine, path);
  context_.imports.push_back(build_.call_value(build_.constant(module.start), {}, span));
  return {.foreign = &module};
}

Namespace& Lowering::load_package(const std::string& path, Span span) {
  check_stack("this chain of imports", span);
  Namespace*& known = context_.session.packages[real_path(path)];
  if (known != nullptr) {
    if (known->loading) {
      fail_syntax(span, "the package '{}' imports itself, directly or through others", known->name);
    }
    return *known;
  }
  Namespace& package = context_.session.loaded.emplace_back();
  known = &package;
  package.loading = true;
  package.open = names_.open;

  std::vector<const ParsedFile*> files;
  for (const std::string& file_path : files_of_package(path)) {
    const Source& text =
        context_.language.engine().read_source(context_.language.dialect(), file_path);
    const ParsedFile& file = context_.files.emplace_back(parse_statements(text));
    const Syntax* clause = file.content().find(Rules::packageClause);
    if (clause == nullptr) {
      fail_syntax(span, "'{}' cannot be imported: it does not start with 'package NAME'",
                  file_path);
    }
    if (!files.empty() && package.name != clause->back().text()) {
      fail_syntax(span_of(*clause), "the other files of this folder are 'package {}'",
                  package.name);
    }
    package.name = clause->back().text();
    package.open = package.open || file.mentions_eval;
    files.push_back(&file);
  }
  if (files.empty()) {
    fail_syntax(span, "the folder '{}' has no .ego files", path);
  }
  context_.program.open = context_.program.open || package.open;
  Node* code = Lowering(context_, package).top_level(files, Role::kPackage);
  context_.imports.push_back(code);
  package.loading = false;
  return package;
}

Symbol* Lowering::package_symbol(const Package& package, std::string_view member) const {
  return package.own != nullptr && is_exported(member) ? package.own->find(member) : nullptr;
}

// Without `reports`, an unknown member has no meaning at all.
Lowering::Meaning Lowering::package_member(const Package& package, const Syntax& name,
                                           const Syntax& member, bool reports) {
  const Span span = span_of(name).through(span_of(member));
  if (Symbol* symbol = package_symbol(package, member.text())) {
    return meaning_of(*symbol, span);
  }
  Suggestion suggestion(member.text());
  std::string note;
  if (package.foreign != nullptr) {
    for (const auto& [offered, function] : package.foreign->functions) {
      if (offered == member.text()) {
        return {.term = {build_.constant(function)}, .external = &function};
      }
      suggestion.consider(offered);
    }
  } else if (package.own != nullptr) {
    note = package.own->find(member.text()) != nullptr
               ? "a package offers only its capitalised names"
               : "";
    for (const auto& [known, symbol] : package.own->symbols) {
      suggestion.consider(is_exported(known) ? known : "");
    }
  } else if (const Builtin* builtin = context_.language.find(member.text(), package.library)) {
    return library_member(*builtin, package.library, span);
  } else if (reports) {
    context_.language.suggest(suggestion, package.library);
  }
  if (!reports) {
    return {};
  }
  return {
      {fault(span, fmt::format("the package '{}' has no member '{}'", name.text(), member.text()),
             note.empty() ? suggestion.note() : note)}};
}

// An entry that is not written as a call is a constant or a type.
Lowering::Meaning Lowering::library_member(const Builtin& builtin, const std::string& package,
                                           Span span) {
  if (builtin.usage.find('(') != std::string_view::npos) {
    return {.builtin = &builtin, .package = package};
  }
  const std::optional<Value> constant =
      builtin.needs == Access::kNone ? context_.evaluate(builtin) : std::nullopt;
  if (const auto* held = constant ? native_as<TypeValue>(*constant) : nullptr) {
    return {.type = &held->type};
  }
  if (constant && constant->is(kScalarTypes | Tag::kRecord)) {
    return {{build_.constant(*constant), constant->is(kNumberTypes)}};
  }
  return {{build_.call(builtin, {}, span)}};
}

}  // namespace polyscript::ego
