/* The steps of problem_load, each in the file of its name, in the order that they run. */
#ifndef MPEM_CLI_PROBLEM_STEPS_H
#define MPEM_CLI_PROBLEM_STEPS_H

#include "cli/problem/problem.h"

outcome entries_read(problem *self, const char *argument, problem *previous, bool *has_inherited);
outcome shape_settle(problem *self);
outcome patterns_arrange(problem *self);
outcome maps_arrange(problem *self);
outcome signs_arrange(problem *self);
outcome sampling_arrange(problem *self);
outcome layout_settle(problem *self);
outcome truth_check(problem *self);
outcome readings_prepare(problem *self);
outcome kspace_check_centre(problem *self);

/* Notes what the operator's arrays depend on, and takes them from `previous` if that is the same.
 * Each step from shape_settle to sampling_arrange is then done already. */
bool loose_inherit(problem *self, const io_file *file, problem *previous);

/* Refuses an option that the operator has no use for. */
outcome options_check_against_operator(const problem *self);

/* Replaces the mask, if there is one, by the index of its positions. */
outcome sampling_list_mask(problem *self);

/* Copies one item of y to the scratch space, as it is stored but in double. */
io_status readings_fetch(const problem *self, size_t item, io_error *error);

/* Value `place` of one run of that item. */
static inline double _Complex readings_fetched(const problem *self, size_t run, size_t place)
{
    readings_layout layout = self->layout;
    size_t at = layout.interleaved ? place * layout.runs + run : run * layout.run_length + place;
    return self->complex_data ? ((const double _Complex *)self->scratch)[at]
                              : ((const double *)self->scratch)[at];
}

/* How many values y holds for each measurement: 2 with --shown pairs. */
static inline size_t readings_per_measurement(const problem *self)
{
    return self->options->shown == SHOWN_PAIRS ? 2 : 1;
}

static inline bool is_binary_hadamard(const problem *self)
{
    return self->options->shown == SHOWN_BINARY && operator_is_hadamard(self->kind);
}

/* Whether the patterns or coils are numbered along the last of three axes, as MATLAB stacks them,
 * while the shape is still unknown. */
bool patterns_look_stacked_last(const problem *self);
bool maps_look_stacked_last(const problem *self);

/* With --fftshift: where a position lies in centred k-space, and the angle, in radians, by which
 * centring the image turns its value. */
int64_t kspace_centred_position(image_shape shape, int64_t position);
double kspace_centring_angle(image_shape shape, int64_t position);

#endif
