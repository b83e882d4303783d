// Commands that a script hands to the shell.
#pragma once

#include <string>

#include "core/host/host.h"

namespace polyscript {

// Runs `/bin/sh -c command` on the script's own streams, after what the script has printed. Gives
// the exit status, or 128 plus the signal that ended it. Ctrl-C and the time limit end the shell.
int run_shell(Host& host, std::string command);

}  // namespace polyscript
