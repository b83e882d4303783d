#include "frontends/emu/include.h"

#include "core/engine/engine.h"
#include "core/host/files.h"
#include "frontends/emu/lowering.h"

namespace polyscript::emu {
namespace {

constexpr size_t kMaxIncludeDepth = 200;

struct Found {
  std::string name;  // For messages.
  std::string path;
};

Found find_file(const Call& call, const std::string& name) {
  if (name.find('\0') == std::string::npos) {
    const Source* includer = call.engine().sources().find(call.span());
    if (includer != nullptr && !includer->path().empty()) {
      std::string beside = join_path(folder_of(includer->path()), name);
      if (const FileKind kind = file_kind(beside);
          kind != FileKind::kMissing && kind != FileKind::kFolder) {
        return {join_path(folder_of(includer->name()), name), std::move(beside)};
      }
    }
    if (file_kind(name) != FileKind::kMissing) {
      return {name, name};
    }
  }
  fail("cannot include '{}': there is no such file beside this one or in the working directory",
       name);
}

// The file is read every time, and compiled again only if it has changed.
Value compiled(const Value& world, const Found& file, bool in_function) {
  Language& language = world_of(world).language();
  Engine& engine = language.engine();
  std::string bytes = read_file(file.path);
  World::Included& kept = world_of(world).included[{file.path, in_function}];
  if (kept.run.is_nil() || kept.bytes != bytes) {
    const Source& source = engine.add_source(language.dialect(), file.name, bytes, file.path);
    const SyntaxTree tree = parse_file(source, false);
    const Role role = in_function ? Role::kIncludedByFunction : Role::kIncluded;
    Value run;
    engine.compile(language, [&](ir::Program& program) {
      run = Lowering(world, source, tree.root, role, program).lower_included();
    });
    kept = {std::move(bytes), std::move(run)};
  }
  return kept.run;
}

class Nesting {
 public:
  explicit Nesting(size_t& depth) : depth_(depth) {
    if (depth_ == kMaxIncludeDepth) {
      throw ScriptError(fmt::format("includes are nested more than {} deep", kMaxIncludeDepth))
          .with_note("does a file include itself?");
    }
    ++depth_;
  }
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  size_t& depth_;
};

Value include(Call& call) {
  const Value& world = call.bound(0);
  const Nesting nesting(world_of(world).include_depth);
  const Value run = compiled(world, find_file(call, std::string(call.text(0))), call.count() > 1);
  return call.vm().call(run, call.arguments(1));
}

}  // namespace

constinit const Builtin kInclude = {
    .name = "include", .arity = {1, 3}, .run = include, .needs = Access::kFiles, .hidden = true};

}  // namespace polyscript::emu
