/* The operators that were used last, each with the piece that is being filled for it. Inputs that
 * take turns between a few operators are thus still solved together. */
#ifndef MPEM_CLI_BATCH_SHELF_H
#define MPEM_CLI_BATCH_SHELF_H

#include "cli/batch/piece.h"

enum { SHELF_PLACES = 4 };

typedef struct shelf_place {
    shared_operator *shared;
    piece *open; /* or NULL */
} shelf_place;

/* The place that was used last comes first. */
typedef struct shelf {
    shelf_place places[SHELF_PLACES];
    int count;
} shelf;

/* Puts `place` first, moving the first `count` places back by one. */
static inline void shelf_put_first(shelf *self, shelf_place place, int count)
{
    for (int i = count; i > 0; i--)
        self->places[i] = self->places[i - 1];
    self->places[0] = place;
}

/* Brings the operator of `input` to the front, if it is here. */
static inline bool shelf_recall(shelf *self, const problem *input)
{
    for (int i = 0; i < self->count; i++) {
        if (shared_operator_matches(self->places[i].shared, input)) {
            shelf_put_first(self, self->places[i], i);
            return true;
        }
    }
    return false;
}

#endif
