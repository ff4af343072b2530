/* Solves every item of a problem, a piece of the batch at a time, so that memory stays bounded. */
#ifndef MPEM_CLI_SOLVER_H
#define MPEM_CLI_SOLVER_H

#include "cli/output.h"
#include "cli/problem/problem.h"
#include "cli/progress.h"
#include "cli/report.h"

/* Puts each image in `images` and each result in `results`. In a batch, an item that fails is
 * reported and gets zeros, and the others go on: that alone is still OUTCOME_DONE, unless all
 * failed. The problem covers the current step of `bar`.
 *
 * `states` may be NULL. Otherwise it gets MP-EM's maps, and is opened here, once the plan has given
 * their size. */
outcome solve_problem(problem *input, const mpem_options *options, output *images, output *states,
                      report *results, progress *bar);

#endif
