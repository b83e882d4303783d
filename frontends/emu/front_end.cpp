#include "frontends/emu/front_end.h"

#include "core/engine/engine.h"
#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

class EmuFrontEnd final : public FrontEnd {
 public:
  explicit EmuFrontEnd(Language& language) : language_(language) {}

  void lower(const Source& source, Purpose purpose, ir::Program& program) override {
    const Engine& engine = language_.engine();
    const bool interactive = purpose == Purpose::kInteractive;
    // People at a prompt write script; an embedder passes whole templates.
    const bool starts_in_script = (purpose != Purpose::kModule && engine.setting("all")) ||
                                  (interactive && !engine.setting("embedded"));
    const SyntaxTree tree = parse_file(source, starts_in_script, interactive);
    if (interactive && sitting_.is_nil()) {
      sitting_ = make_native<World>(language_);
    }
    const Role role = interactive                   ? Role::kEntry
                      : purpose == Purpose::kModule ? Role::kModule
                                                    : Role::kProgram;
    Lowering(interactive ? sitting_ : make_native<World>(language_), source, tree.root, role,
             program)
        .lower_main();
  }

  std::vector<std::string> defined_names() const override {
    return sitting_.is_nil() ? std::vector<std::string>() : world_of(sitting_).defined_names();
  }

  Value find_function(std::string_view name) const override {
    return sitting_.is_nil() ? Value() : world_of(sitting_).function_cell(name).as_cell().value;
  }

 private:
  Language& language_;
  Value sitting_;  // The World of the interactive entries.
};

std::unique_ptr<FrontEnd> make_front_end(Language& language) {
  return std::make_unique<EmuFrontEnd>(language);
}

}  // namespace

constinit const Syntax kSyntax = {.make_front_end = make_front_end,
                                  .accepts_any_bytes = true,
                                  .keeps_line_ends = true,
                                  .line_comment = "#"};

}  // namespace polyscript::emu
