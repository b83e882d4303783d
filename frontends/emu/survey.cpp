#include "frontends/emu/survey.h"

#include <algorithm>

#include "frontends/emu/literals.h"

namespace polyscript::emu {
namespace {

class Surveyor {
 public:
  Surveyor(Survey& found, Usage& usage, bool has_locals)
      : found_(found), usage_(usage), has_locals_(has_locals) {}

  void visit(const SyntaxNode& node) {
    switch (node.kind()) {
      case Tokens::NAME:
      case Tokens::ARGUMENT:
      case Tokens::ARGUMENT_COUNT:
        return note_name(node.text());
      case Tokens::STRING:
        return note_insertions(node.text());
      case Rules::function:
        return visit_function(node);
      case Rules::declaration:
      case Rules::start:
        note_declaration(node);
        break;
      case Rules::action:
        note_call(node[0], node.back());
        break;
      case Rules::group:
        note_call(node[1], node[2]);
        break;
      case Rules::jump:
        note_label(node);
        break;
      default:
        break;
    }
    visit_children(node);
  }

 private:
  void visit_children(const SyntaxNode& node) {
    if (!node.is_token()) {
      check_stack("this script", span_of(node));
      for (const SyntaxNode& child : node) {
        visit(child);
      }
    }
  }

  void visit_function(const SyntaxNode& definition) {
    Usage& usage = found_.functions.emplace_back();
    usage.definition = &definition;
    Surveyor(found_, usage, true).visit_children(definition);
  }

  void note_name(std::string_view name) {
    if (name == "$#") {
      usage_.counts_arguments = true;
    } else if (name.starts_with('$')) {
      usage_.arguments = std::max(usage_.arguments, argument_number(name) + 1);
    } else if (name == "ret") {
      found_.reads_ret = true;
    }
  }

  void note_insertions(std::string_view literal) {
    if (literal.find('&') != std::string_view::npos) {
      for (const Piece& piece : split_insertions(literal)) {
        note_name(piece.name);
        note_name(piece.subscript);
      }
    }
  }

  void note_declaration(const SyntaxNode& declaration) {
    const SyntaxNode& type = declaration[0];
    if (!type.is(Rules::type)) {
      return;
    }
    Declarations& scope = has_locals_ && type[0].is(Tokens::LOCAL) ? usage_.locals : found_.globals;
    for (size_t i = 1; i < declaration.size(); i += 2) {
      Kinds& kinds = scope[declaration[i][0].text()];
      TypeSet& types = type.find(Tokens::ARRAY) != nullptr ? kinds.elements : kinds.scalars;
      types = types | declared_tag(type);
    }
  }

  void note_call(const SyntaxNode& name, const SyntaxNode& arguments) {
    if (!arguments.is(Rules::arguments)) {
      return;
    }
    if (name.text() == "include") {
      found_.includes = usage_.includes = true;
    } else if (name.text() == "argsrequired") {
      usage_.counts_arguments = true;
    } else if (name.text() == "UseModule") {
      const bool is_text = arguments[0].is(Tokens::STRING) && arguments[0].text() == "\"text\"";
      (is_text ? found_.uses_text_module : found_.uses_other_modules) = true;
    }
  }

  void note_label(const SyntaxNode& jump) {
    if (jump[0].is(Tokens::LABEL) && !usage_.labels.insert(jump[1].text()).second) {
      fail_syntax(span_of(jump[1]), "there is already a label '{}'", jump[1].text());
    }
  }

  Survey& found_;
  Usage& usage_;
  bool has_locals_;
};

}  // namespace

Survey survey(const SyntaxNode& file, bool top_level_has_locals) {
  Survey found;
  Surveyor(found, found.top_level, top_level_has_locals).visit(file);
  return found;
}

Tag declared_tag(const SyntaxNode& type) {
  return type.find(Tokens::INT) != nullptr    ? Tag::kInt
         : type.find(Tokens::UINT) != nullptr ? Tag::kUInt32
         : type.find(Tokens::STR) != nullptr  ? Tag::kString
                                              : Tag::kReal;
}

}  // namespace polyscript::emu
