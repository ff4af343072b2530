/* An operator that serves every input which describes the same one. */
#ifndef MPEM_CLI_BATCH_SHARED_OPERATOR_H
#define MPEM_CLI_BATCH_SHARED_OPERATOR_H

#include <stdatomic.h>

#include "cli/problem/problem.h"

/* Nothing but the count of holders changes, so any thread may hold one. */
typedef struct shared_operator {
    atomic_int holders;
    mpem_operator *op;
    mpem_operator_info sizes;
    size_t bytes; /* of the arrays that it was made from */
    double noise_gain;
    bool has_truth; /* the library takes a truth for all of a solve or for none of it */
    struct description *description;
} shared_operator;

/* Makes the operator of `input`, with one holder. Matching takes a copy of the arrays that came
 * from the input's own file, and so is only possible if `may_recur`. */
outcome shared_operator_create(shared_operator **created, problem *input, bool may_recur);

bool shared_operator_matches(const shared_operator *self, const problem *input);

shared_operator *shared_operator_hold(shared_operator *self);

/* The last holder to let go destroys it. */
void shared_operator_release(shared_operator *self);

#endif
