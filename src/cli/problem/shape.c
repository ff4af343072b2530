/* Finds the image's shape among the arrays, where neither an option nor an entry states it. */
#include <math.h>

#include "cli/problem/axes.h"
#include "cli/problem/steps.h"

/* An image this narrow is likelier to be the colours of a wider one. */
enum { MOST_COLOURS = 4 };

/* The two axes of an array that stand before its last `skipped`. */
static image_shape sides_of(const io_array *array, int skipped)
{
    int end = array->rank - skipped;
    if (end < 1)
        return (image_shape){0, 1};
    return (image_shape){end > 1 ? array->shape[end - 2] : 0, array->shape[end - 1]};
}

static bool is_zero_filled(const problem *self)
{
    return !operator_has_patterns(self->kind) && !is_present(&self->index) &&
           self->options->order == NOT_GIVEN && axes_of(&self->y).rank >= 2;
}

/* Stated channels come before the rows if they fit there, and else may come last. */
static image_shape sides_of_zero_filled(const problem *self)
{
    axes own = axes_of(&self->y);
    size_t last = last_length(&self->y);
    int end = own.rank;
    if (end > 2 &&
        (self->y.colour || (last == self->channels && own.length[end - 3] != self->channels)))
        end--;
    else if (end > 2 && last <= MOST_COLOURS && !self->channels && !self->options->batch)
        say_warning("%s has shape %s, which is taken as images of %zux%zu; if the last axis is "
                    "colours, add --channels %zu",
                    self->y.name, io_shape_text(&self->y).text, own.length[end - 2], last, last);
    return (image_shape){own.length[end - 2], own.length[end - 1]};
}

static image_shape shape_from_arrays(const problem *self)
{
    if (is_present(&self->mask))
        return sides_of(&self->mask, self->mask.colour);
    if (is_present(&self->signs))
        return sides_of(&self->signs, self->signs.colour);
    if (is_present(&self->maps))
        return sides_of(&self->maps, maps_look_stacked_last(self));
    if (self->kind == OPERATOR_DENSE && (self->patterns.rank == 3 || self->patterns.bits))
        return sides_of(&self->patterns, self->patterns.colour || patterns_look_stacked_last(self));
    return is_zero_filled(self) ? sides_of_zero_filled(self) : (image_shape){0};
}

/* The side of the square image that the arrays hint at, for the example in a refusal. */
static size_t likely_side(const problem *self)
{
    size_t pixels = 0;
    if (operator_has_patterns(self->kind))
        pixels = last_length(&self->patterns);
    if (self->kind == OPERATOR_BLOCKS)
        pixels *= io_array_count(&self->y) / last_length(&self->y);
    size_t side = (size_t)round(sqrt((double)pixels));
    return side > 1 && side * side == pixels ? side : 64;
}

/* MATLAB gives a vector two axes, so its size does not tell a signal from a narrow image. */
static void note_matlab_vector(const problem *self)
{
    image_shape shape = self->shape;
    if (self->is_from_matlab && !self->options->shape.cols && shape.rows &&
        AXES(shape.rows, shape.cols).rank == 1)
        say_note("%s is solved as a %s image; --shape %zu makes it a 1-D signal", self->y.name,
                 shape_text(shape).text, shape_pixels(shape));
}

outcome shape_settle(problem *self)
{
    if (!self->shape.cols)
        self->shape = shape_from_arrays(self);
    if (!self->shape.cols) {
        size_t side = likely_side(self);
        return refuse("%s: nothing gives the image's shape; add --shape ROWSxCOLS, such as "
                      "--shape %zux%zu%s",
                      self->y.name, side, side,
                      operator_has_patterns(self->kind) || is_present(&self->index) ||
                              self->options->order != NOT_GIVEN
                          ? ""
                          : ", and say what was measured with --mask, --index or --order");
    }
    note_matlab_vector(self);
    return shape_check_limit(self->shape);
}
