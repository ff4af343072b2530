/* Items with one operator, from any number of inputs, that are solved in one call. */
#ifndef MPEM_CLI_BATCH_PIECE_H
#define MPEM_CLI_BATCH_PIECE_H

#include "cli/batch/shared_operator.h"

/* The library solves planes: one channel of one item each. A piece belongs to the main thread, but
 * for the time between crew_submit and the return of crew_wait. */
typedef struct piece {
    shared_operator *shared;
    size_t capacity, count; /* in planes */
    float *y, *truth;
    bool is_submitted;
    bool is_last; /* of the whole run */

    /* What the solver leaves. The other fields hold only if `status` is MPEM_OK. */
    mpem_status status;
    mpem_error error;
    double plan_seconds, solve_seconds;
    mpem_plan_info plan; /* with its strings in the fields below */
    char method[32], backend[32], warning[sizeof(mpem_error)];
    int device;
    float *images;
    mpem_result *results;
    mpem_grid_point *grid;
    uint8_t *states;

    /* The crew's. */
    struct piece *next;
    _Atomic double share_solved;
    bool is_solved;

    /* How far the pipeline is with it. */
    double share_of_run;
    size_t delivered; /* planes */
} piece;

/* NULL if memory runs out. */
piece *piece_create(shared_operator *shared, size_t capacity);
void piece_destroy(piece *self);

/* Notes what is about to solve it, and makes room for the results. False if memory runs out. */
bool piece_prepare(piece *self, const mpem_plan *plan, bool wants_states);

/* Reads one item into the next planes, of which there must be enough. After a failure they are
 * still free. */
io_status piece_take_item(piece *self, const problem *input, size_t item, io_error *error);

#endif
