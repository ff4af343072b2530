/* Items on their way from being read to being written.
 *
 * The main thread reads items into pieces, one operator to a piece, and the crew solves them. When
 * every solver has a piece and another waiting, the main thread writes out the oldest items before
 * it reads more. So memory is bounded, items leave in the order that they came, and only one thread
 * ever touches a file, the report or the terminal. */
#ifndef MPEM_CLI_BATCH_PIPELINE_H
#define MPEM_CLI_BATCH_PIPELINE_H

#include "cli/batch/crew.h"
#include "cli/batch/shelf.h"
#include "cli/batch/task.h"

typedef enum ticket_kind {
    TICKET_SOLVED,
    TICKET_UNREADABLE,
    TICKET_SKIPPED,
    TICKET_END /* follows a task's items, and finishes the task */
} ticket_kind;

/* An item's place in the queue for the writer. */
typedef struct ticket {
    ticket_kind kind;
    task *owner;
    size_t item;
    piece *work; /* if solved: where the item is */
    size_t first_plane;
    char *reason; /* if unreadable; the pipeline takes it over */
} ticket;

/* The caller sets the first three fields, and leaves the rest zero. */
typedef struct pipeline {
    job *owner;
    crew *solvers;
    progress bar;

    shelf operators;
    bool has_all_items;
    size_t submitted; /* pieces that are with the crew, or not yet written out */
    struct waiting *first, *last;
    size_t tickets;

    double share_solved, share_skipped; /* of the whole run, for the bar */
    size_t planes_solved;
    char last_warning[sizeof(mpem_error)];
} pipeline;

/* Makes the operator of `input` the first on the shelf. */
outcome pipeline_use_operator(pipeline *self, problem *input, bool may_recur);

/* Gives that operator an open piece with room for `planes`, of `capacity` if it must be new. */
outcome pipeline_make_room(pipeline *self, size_t planes, size_t capacity);

/* Queues a ticket, sends off a piece that it fills, and writes what need not wait. */
void pipeline_add(pipeline *self, ticket entry);

/* Solves and writes all that is left, and empties the shelf. */
void pipeline_finish(pipeline *self);

#endif
