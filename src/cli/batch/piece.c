/* The memory of a piece. */
#include "cli/batch/piece.h"

#include <stdlib.h>

static float *allocate_planes(size_t planes, size_t floats)
{
    return reallocarray(NULL, planes, floats * sizeof(float));
}

piece *piece_create(shared_operator *shared, size_t capacity)
{
    piece *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (piece){
        .shared = shared_operator_hold(shared),
        .capacity = capacity,
        .y = allocate_planes(capacity, shared->sizes.y_floats),
        .truth = shared->has_truth ? allocate_planes(capacity, shared->sizes.image_floats) : NULL,
        .images = allocate_planes(capacity, shared->sizes.image_floats),
        .error.size = sizeof self->error,
        .plan.size = sizeof self->plan,
    };
    if (self->y && self->images && (self->truth || !shared->has_truth))
        return self;
    piece_destroy(self);
    return NULL;
}

void piece_destroy(piece *self)
{
    if (!self)
        return;
    free(self->states);
    free(self->grid);
    free(self->results);
    free(self->images);
    free(self->truth);
    free(self->y);
    shared_operator_release(self->shared);
    free(self);
}

/* Copies `text`, which may be NULL, and returns the copy. */
static const char *keep(char *copy, size_t size, const char *text)
{
    snprintf(copy, size, "%s", text ? text : "");
    return copy;
}

bool piece_prepare(piece *self, const mpem_plan *plan, bool wants_states)
{
    mpem_plan_info *info = &self->plan;
    mpem_plan_describe(plan, info);
    info->method = keep(self->method, sizeof self->method, info->method);
    info->backend = keep(self->backend, sizeof self->backend, info->backend);
    info->warning = keep(self->warning, sizeof self->warning, info->warning);
    info->device = NULL;

    self->results = calloc(self->count, sizeof *self->results);
    self->grid = calloc(self->count, at_least_one(info->grid) * sizeof *self->grid);
    if (wants_states)
        self->states = calloc(self->count, at_least_one(info->state_rows * info->state_cols));
    if (!self->results || !self->grid || (wants_states && !self->states))
        return false;
    self->results->size = sizeof *self->results;
    self->grid->size = sizeof *self->grid;
    return true;
}

io_status piece_take_item(piece *self, const problem *input, size_t item, io_error *error)
{
    const mpem_operator_info *sizes = &self->shared->sizes;
    io_status status =
        problem_take_readings(input, item, self->y + self->count * sizes->y_floats, error);
    if (!status && self->truth)
        status =
            problem_take_truth(input, item, self->truth + self->count * sizes->image_floats, error);
    if (!status)
        self->count += at_least_one(input->channels);
    return status;
}
