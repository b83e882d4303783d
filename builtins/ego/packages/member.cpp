#include "builtins/ego/packages/member.h"

#include "builtins/ego/pointers.h"

namespace polyscript::ego {

const LibraryObject& object_argument(const Call& call, size_t position, const LibraryType& type) {
  const Value object = dereferenced(call[position]);
  if (!object.is(Tag::kNative) || object.as_box().type != &library_type(call.engine(), type)) {
    fail("{} needs a {}, not {}", call.builtin().usage, type.name, type_name(object));
  }
  return *library_object(object);
}

}  // namespace polyscript::ego
