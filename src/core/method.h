/* What a reconstruction method is, and the table of them. */
#ifndef MPEM_CORE_METHOD_H
#define MPEM_CORE_METHOD_H

#include "core/options.h"
#include "core/worker.h"

typedef struct method {
    const char *name;
    unsigned options; /* the OPTION_ bits that it uses */

    /* Allocates one worker's state, through the worker, which frees it. A failure shows in
     * worker_status. */
    void *(*create)(worker *w);
    /* Optional. Works out, once a plan, what every worker needs to know of the operator. It runs
     * on the first worker, with one item, after all `create`s, and returns memory of that
     * worker's, which becomes problem.constants. */
    void *(*prepare)(worker *w, void *state);
    /* Turns w->y, which it may overwrite, into w->x, and fills in w->outcomes. */
    void (*solve)(worker *w, void *state);
} method;

/* Ends with NULL. The first is the default. */
extern const method *const methods[];

#endif
