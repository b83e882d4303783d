// All that a language of your own needs: the descriptor, the IR builder, built-ins, run-time
// semantics and the values they work on. Give the descriptor to embed::Options::dialects.
#pragma once

#include "core/engine/dialect.h"
#include "core/engine/engine.h"
#include "core/ir/builder.h"
#include "core/modules/crossing.h"
#include "core/values/array.h"
#include "core/values/map.h"
#include "core/values/record.h"
#include "core/vm/builtin.h"
#include "core/vm/semantics.h"
