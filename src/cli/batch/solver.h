/* Solves pieces on one device, and keeps its plan for as long as the operator stays the same. */
#ifndef MPEM_CLI_BATCH_SOLVER_H
#define MPEM_CLI_BATCH_SOLVER_H

#include "cli/batch/piece.h"

/* The caller sets the first two fields, and leaves the rest zero. */
typedef struct solver {
    mpem_options options;
    bool wants_states;

    shared_operator *shared;
    mpem_plan *plan;
    size_t planned_count;
} solver;

/* Leaves its results, or what went wrong, in `work`. It never prints, so any thread may run it. */
void solver_run(solver *self, piece *work, mpem_progress_fn progress, void *user);

/* Lets go of the plan and its operator. */
void solver_release(solver *self);

#endif
