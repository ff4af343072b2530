/* Element-wise stages and reductions. */
#include "cpu/stages.h"

#include <math.h>
#include <string.h>

typedef struct operands {
    const struct context *context;
    size_t length;
    float *out;
    const float *x, *y;
    float a, b;
} operands;

static void combine_piece(const void *argument, size_t piece, int thread)
{
    (void)thread;
    const operands *o = argument;
    const kernels *k = &o->context->engine->kernels;
    const size_t at = piece * PIECE, length = smaller(PIECE, o->length - at);
    if (o->x && o->y)
        k->combine(o->out + at, o->a, o->x + at, o->b, o->y + at, length);
    else if (o->x || o->y)
        k->scale(o->out + at, o->x ? o->a : o->b, (o->x ? o->x : o->y) + at, length);
    else
        memset(o->out + at, 0, length * sizeof(float));
}

void cpu_combine(batch on, vectors out, coefficient a, vectors x, coefficient b, vectors y)
{
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        const operands o = {
            .context = on.context,
            .length = out.length,
            .out = vector_of(out, item),
            .x = vector_of(x, item),
            .y = vector_of(y, item),
            .a = (float)coefficient_of(a, item),
            .b = (float)coefficient_of(b, item),
        };
        parallel_for(on.context, groups_of(PIECE, out.length), combine_piece, &o);
    }
}

static void dot_piece(const void *argument, size_t piece, int thread)
{
    (void)thread;
    const operands *o = argument;
    const size_t at = piece * PIECE;
    o->context->partials[piece] =
        o->context->engine->kernels.dot(o->x + at, o->y + at, smaller(PIECE, o->length - at));
}

double inner_product(const context *c, const float *x, const float *y, size_t length)
{
    const size_t pieces = groups_of(PIECE, length);
    parallel_for(c, pieces, dot_piece, &(operands){c, length, .x = x, .y = y});
    return sum_partials(c, pieces, 0, 1);
}

void cpu_dot(batch on, scalars out, vectors x, vectors y)
{
    for (size_t item = 0; item < on.count; item++)
        if (wanted(on, item))
            *scalar_of(out, item) =
                inner_product(on.context, vector_of(x, item), vector_of(y, item), x.length);
}

void cpu_assign(batch on, scalars out, coefficient a, coefficient b)
{
    for (size_t item = 0; item < on.count; item++)
        if (wanted(on, item))
            *scalar_of(out, item) = coefficient_of(a, item) + coefficient_of(b, item);
}

static void brighten_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const operands *o = argument;
    const canvas *c = &o->context->engine->canvas;
    float *pixels = o->out + row * c->stride;
    const float amount = o->a;
    for (size_t col = 0; col < c->cols; col++)
        pixels[col] += amount;
}

void cpu_brighten(batch on, vectors image, int part, coefficient amount)
{
    const canvas *c = &on.context->engine->canvas;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        const operands o = {on.context, .out = vector_of(image, item) + part * c->plane,
                            .a = (float)coefficient_of(amount, item)};
        if (o.a != 0)
            parallel_for(on.context, c->rows, brighten_row, &o);
    }
}

enum { SQUARED_ERROR, LOWEST, HIGHEST, FINDINGS };

static float value_at(const float *pixel, size_t to_imaginary)
{
    return to_imaginary ? sqrtf(*pixel * *pixel + pixel[to_imaginary] * pixel[to_imaginary])
                        : *pixel;
}

static void compare_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const operands *o = argument;
    const canvas *c = &o->context->engine->canvas;
    const size_t to_imaginary = c->parts == 2 ? c->plane : 0;
    const float *image = o->x + row * c->stride, *truth = o->y + row * c->stride;
    double sum = 0;
    float lowest = INFINITY, highest = -INFINITY;
#pragma omp simd reduction(+ : sum) reduction(min : lowest) reduction(max : highest)
    for (size_t col = 0; col < c->cols; col++) {
        const float wanted_value = value_at(truth + col, to_imaginary);
        const double error = value_at(image + col, to_imaginary) - wanted_value;
        sum += error * error;
        lowest = wanted_value < lowest ? wanted_value : lowest;
        highest = wanted_value > highest ? wanted_value : highest;
    }
    double *found = o->context->partials + row * FINDINGS;
    found[SQUARED_ERROR] = sum;
    found[LOWEST] = lowest;
    found[HIGHEST] = highest;
}

void cpu_compare(batch on, const comparison *out, vectors image, vectors truth)
{
    const context *c = on.context;
    const size_t rows = c->engine->canvas.rows;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        parallel_for(c, rows, compare_row,
                     &(operands){c, .x = vector_of(image, item), .y = vector_of(truth, item)});
        double lowest = INFINITY, highest = -INFINITY;
        for (size_t row = 0; row < rows; row++) {
            lowest = fmin(lowest, c->partials[row * FINDINGS + LOWEST]);
            highest = fmax(highest, c->partials[row * FINDINGS + HIGHEST]);
        }
        *scalar_of(out->squared_error, item) = sum_partials(c, rows, SQUARED_ERROR, FINDINGS);
        *scalar_of(out->lowest, item) = lowest;
        *scalar_of(out->highest, item) = highest;
    }
}
