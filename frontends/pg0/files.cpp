#include "frontends/pg0/files.h"

#include <algorithm>

#include "core/engine/engine.h"
#include "core/host/files.h"
#include "generated/pg0_grammar.h"

namespace polyscript::pg0 {
namespace {

constexpr size_t kMaxImportDepth = 200;

// "math" for "lib/math.pg0"; "" for a path that is not of that form.
std::string library_name(std::string_view path) {
  const std::string lower = ascii_lower(path.substr(path.starts_with("./") ? 2 : 0));
  if (!lower.starts_with("lib/")) {
    return "";
  }
  return lower.substr(4, lower.ends_with(".pg0") ? lower.size() - 8 : std::string::npos);
}

class Loader {
 public:
  Loader(Language& language, std::vector<std::string>& imported)
      : language_(language), engine_(language.engine()), imported_(imported) {}

  Files load_main(const Source& source) {
    if (!source.path().empty()) {
      imported_.push_back(real_path(source.path()));
    }
    load(source, {});
    return std::move(files_);
  }

 private:
  void load(const Source& source, Span directive) {
    if (++depth_ > kMaxImportDepth) {
      fail_syntax(directive, "imports are nested more than {} deep", kMaxImportDepth);
    }
    File& file = files_.in_load_order.emplace_back(
        File{.source = &source, .parsed = parse_file(source), .directive = directive});
    find_directives(file, file.parsed.tree.root);
    files_.in_run_order.push_back(&file);
    --depth_;
  }

  void find_directives(File& file, const SyntaxNode& node) {
    check_stack("this code", span_of(node));
    if (node.is(Rules::directive)) {
      return obey(file, node);
    }
    for (const SyntaxNode& child : node) {
      // Expressions hold no statements.
      if (!child.is_token() && child.kind() < Rules::declarations) {
        find_directives(file, child);
      }
    }
  }

  void obey(File& file, const SyntaxNode& directive) {
    const std::string name = ascii_lower(directive[0].text());
    const std::string text(directive[2].text().substr(1, directive[2].text().size() - 2));
    if (name == "#import") {
      return import(*file.source, text, span_of(directive));
    }
    if (name != "#option") {
      throw ScriptError(fmt::format("unknown directive '{}'", directive[0].text()),
                        span_of(directive[0]), ErrorKind::kSyntax)
          .with_note("the directives are #import and #option");
    }
    const std::string option = ascii_lower(text);
    if (option != "strict" && option != "pg0.5") {
      throw ScriptError(fmt::format("unknown option '{}'", text), span_of(directive[2]),
                        ErrorKind::kSyntax)
          .with_note(R"(the options are "strict" and "pg0.5")");
    }
    file.strict |= option == "strict";
  }

  void import(const Source& importer, std::string name, Span span) {
    std::replace(name.begin(), name.end(), '\\', '/');
    const std::string library = library_name(name);
    if (const auto* known = std::find(std::begin(kLibraries), std::end(kLibraries), library);
        known != std::end(kLibraries)) {
      return files_.libraries.push_back(*known);
    }
    if (library == "screen") {
      throw ScriptError("lib/screen is not available: it draws, and plays sound, in a web browser",
                        span, ErrorKind::kSyntax)
          .with_note("the libraries here are lib/math.pg0, lib/string.pg0 and lib/io.pg0");
    }
    try {
      engine_.host().require(Access::kFiles, "#import of a file");
      import_file(find_file(importer, name), span);
    } catch (const SystemError& error) {
      fail_syntax(span, "{}", error.what());
    } catch (ScriptError& error) {
      error.span = error.span.known() ? error.span : span;
      throw;
    }
  }

  static std::string find_file(const Source& importer, const std::string& name) {
    for (const std::string& path : {join_path(folder_of(importer.path()), name), name}) {
      if (file_kind(path) == FileKind::kFile) {
        return path;
      }
    }
    throw ScriptError(fmt::format("cannot find '{}' to import", name), {}, ErrorKind::kSyntax)
        .with_note("it is looked for beside this file, then in the working directory");
  }

  void import_file(const std::string& path, Span span) {
    const std::string identity = real_path(path);
    if (std::count(imported_.begin(), imported_.end(), identity) > 0) {
      return;
    }
    imported_.push_back(identity);
    const Dialect* dialect = dialect_of_file(engine_.options().dialects, path);
    if ((dialect != nullptr && dialect != &language_.dialect()) || extension_of(path) == "so") {
      const Module& module = open_module(engine_, path);
      files_.in_run_order.push_back(
          &files_.in_load_order.emplace_back(File{.module = &module, .directive = span}));
    } else {
      load(engine_.read_source(language_.dialect(), path), span);
    }
  }

  Language& language_;
  Engine& engine_;
  std::vector<std::string>& imported_;
  Files files_;
  size_t depth_ = 0;
};

}  // namespace

Files load_files(Language& language, const Source& main, std::vector<std::string>& imported) {
  return Loader(language, imported).load_main(main);
}

}  // namespace polyscript::pg0
