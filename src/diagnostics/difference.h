/* How far one rig's operands are from another's. */
#ifndef MPEM_DIAGNOSTICS_DIFFERENCE_H
#define MPEM_DIAGNOSTICS_DIFFERENCE_H

#include "diagnostics/stages.h"

/* Looks at every operand, so it also finds a write to an input, a margin or a skipped item. The
 * result is the largest error in any array, over that array's largest expected value; NaN on either
 * side makes it infinite. Neither rig may be in a session. */
mpem_status rig_difference(double *difference, const stage *after, rig *got, rig *expected,
                           mpem_error *error);

#endif
