#include "builtins/ego/packages/go/paths.h"
#include "builtins/ego/packages/member.h"

namespace polyscript::ego {
namespace {

template <auto kChange>
Value changed(Call& call) {
  return Value::string(kChange(Text(call, 0).view()));
}

Value join(Call& call) {
  std::string path;
  for (size_t i = 0; i < call.count(); ++i) {
    path.append(path.empty() ? "" : "/").append(Text(call, i).view());
    check_value_size(path.size());
  }
  return Value::string(path.empty() ? "" : go::clean_path(path));
}

Value split(Call& call) {
  const Text path(call, 0);
  const size_t name = path.view().rfind('/') + 1;
  return results({path.part(path.view().substr(0, name)), path.part(path.view().substr(name))});
}

Value is_absolute(Call& call) { return Value::boolean(Text(call, 0).view().starts_with('/')); }

Value absolute(Call& call) {
  const Text path(call, 0);
  std::string folder;
  if (!path.view().starts_with('/')) {
    call.host().require(Access::kFiles, "asking for the working directory");
    folder = real_path(".");
  }
  const std::string whole = go::clean_path(join_path(folder, path.view()));
  if (!whole.starts_with('/')) {
    return results(
        {Value::string(""), make_error(call.engine(), "the working directory cannot be found")});
  }
  return results({Value::string(whole), Value::nil()});
}

Value relative(Call& call) {
  const Text base(call, 0);
  const Text target(call, 1);
  return value_and_error(call, Value::string(""), [&] {
    const std::optional<std::string> way = go::relative_path(base.view(), target.view());
    if (!way.has_value()) {
      fail("Rel: can't make {} relative to {}", target.view(), base.view());
    }
    return Value::string(*way);
  });
}

constexpr Builtin kFilepathMembers[] = {
    member("filepath.Base(path)", changed<go::base_of>, Tag::kString, "The last element."),
    member("filepath.Dir(path)", changed<go::directory_of>, Tag::kString,
           "All but the last element."),
    member("filepath.Ext(path)", changed<go::suffix_of>, Tag::kString,
           "The extension, with its dot."),
    member("filepath.Clean(path)", changed<go::clean_path>, Tag::kString,
           "The shortest path that means the same."),
    member("filepath.Join(elements...)", join, Tag::kString, "Joins and cleans."),
    member("filepath.Split(path)", split, Tag::kTuple,
           "The path up to its last slash, and the rest."),
    member("filepath.IsAbs(path)", is_absolute, Tag::kBool, "Whether it starts at the root."),
    member("filepath.Abs(path)", absolute, Tag::kTuple, "The path from the root, and an error."),
    member("filepath.Rel(base, target)", relative, Tag::kTuple,
           "The way from base to target, and an error."),
};

}  // namespace

constinit const BuiltinTable kFilepathPackage = {kFilepathMembers, "filepath"};

}  // namespace polyscript::ego
