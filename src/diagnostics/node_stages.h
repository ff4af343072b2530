/* How to call each stage of core/node_stages.h on a rig. They take its first item. */
#ifndef MPEM_DIAGNOSTICS_NODE_STAGES_H
#define MPEM_DIAGNOSTICS_NODE_STAGES_H

#include "core/node_stages.h"
#include "diagnostics/rig.h"

#define DECLARE_CALL(name) void call_##name(rig *r, batch on);
EACH_NODE_STAGE(DECLARE_CALL)
#undef DECLARE_CALL

#endif
