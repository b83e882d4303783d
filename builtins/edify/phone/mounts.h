// Mounting and formatting. Mounts are bookkeeping: the folder /system is what that point holds,
// mounted or not, and has nothing to do with the bytes of its block device.
#pragma once

#include <string_view>

#include "builtins/edify/phone/phone.h"

namespace polyscript::phone {

void mount(Phone& phone, std::string_view type, std::string_view location, std::string_view point);
bool is_mounted(Phone& phone, std::string_view point);
void unmount(Phone& phone, std::string_view point);

// Empties `point`. If that is "", empties where the device is mounted now, or else where it is
// mounted next.
void format(Phone& phone, std::string_view type, std::string_view location, std::string_view point);

}  // namespace polyscript::phone
