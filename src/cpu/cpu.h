/* The CPU back end's engine and context, and how its stages share out work. */
#ifndef MPEM_CPU_CPU_H
#define MPEM_CPU_CPU_H

#include "core/backend.h"
#include "core/memory.h"
#include "cpu/kernels.h"

/* Where measurement j of a coil, and each of its parts, lies in a data vector. */
typedef struct data_layout {
    uint32_t *slot; /* (distinct) */
    size_t part_pitch, coil_pitch;
    size_t length;
} data_layout;

struct engine {
    const mpem_operator *op;
    struct canvas canvas;
    struct kernels kernels;
    int threads; /* the most that one item can keep busy */
    const struct cpu_operator *family;
    void *tables; /* the family's */
    data_layout data;
    arena memory;
};

/* Whether sharing out loops has been paying: see parallel.c. In seconds. */
typedef struct teamwork {
    double spent; /* lost to waiting, less what has been gained since */
    double alone_until;
} teamwork;

struct context {
    const struct engine *engine;
    size_t capacity;
    int threads; /* in this session: at most the engine's */
    int callers_threads;
    mpem_status status;
    mpem_error error;
    double lap_start;
    arena memory;

    struct teamwork *teamwork;
    double *partials; /* a sum, or a tally, for each piece of a parallel loop */
    struct pass *passes;
    void *scratch; /* the operator family's */
    struct forest_scratch *forest;
};

/* The floats in each piece of a vector: sums over pieces are the same on any number of threads. */
enum { PIECE = 8192 };

/* Runs body(argument, index, thread) for each index below count, where thread < c->threads. */
typedef void loop_body(const void *argument, size_t index, int thread);
void parallel_for(const context *c, size_t count, loop_body *body, const void *argument);

/* The sum, in order, of c->partials[first + i * step] for i below count. */
double sum_partials(const context *c, size_t count, size_t first, size_t step);

/* Whether a stage should work on this item. */
static inline bool wanted(batch on, size_t item)
{
    return !on.context->status && !is_skipped(on.skip, item);
}

#endif
