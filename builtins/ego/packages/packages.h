// Ego's built-in packages. `sync` is not among them: it belongs with the channels.
#pragma once

#include <array>

#include "core/vm/builtin.h"

namespace polyscript::ego {

extern const BuiltinTable kBase64Package;
extern const BuiltinTable kErrorsPackage;
extern const BuiltinTable kFilepathPackage;
extern const BuiltinTable kFmtPackage;
extern const BuiltinTable kIoPackage;
extern const BuiltinTable kJsonPackage;
extern const BuiltinTable kMathPackage;
extern const BuiltinTable kOsPackage;
extern const BuiltinTable kProfilePackage;
extern const BuiltinTable kRestPackage;
extern const BuiltinTable kSortPackage;
extern const BuiltinTable kStrconvPackage;
extern const BuiltinTable kStringsPackage;
extern const BuiltinTable kTimePackage;
extern const BuiltinTable kUtilPackage;
extern const BuiltinTable kUuidPackage;
// T, which only tests see.
extern const BuiltinTable kTestingPackage;

inline constexpr std::array kPackages = {
    &kBase64Package, &kErrorsPackage,  &kFilepathPackage, &kFmtPackage,     &kIoPackage,
    &kJsonPackage,   &kMathPackage,    &kOsPackage,       &kProfilePackage, &kRestPackage,
    &kSortPackage,   &kStrconvPackage, &kStringsPackage,  &kTimePackage,    &kUtilPackage,
    &kUuidPackage,   &kTestingPackage};

}  // namespace polyscript::ego
