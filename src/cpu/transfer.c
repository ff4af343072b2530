/* Moves the caller's arrays into the back end's layouts, and out again. */
#include "cpu/transfer.h"

#include "core/peak.h"
#include "core/sampling.h"
#include "cpu/stages.h"

#include <string.h>

static void copy_strided(float *to, size_t to_step, const float *from, size_t from_step, size_t n)
{
    if (to_step == 1 && from_step == 1) {
        memcpy(to, from, n * sizeof *to);
        return;
    }
    for (size_t i = 0; i < n; i++)
        to[i * to_step] = from[i * from_step];
}

void unpack_image(const canvas *c, float *image, const float *pixels)
{
    for (size_t row = 0; row < c->rows; row++)
        for (int part = 0; part < c->parts; part++)
            copy_strided(image + part * c->plane + row * c->stride, 1,
                         pixels + row * c->cols * c->parts + part, c->parts, c->cols);
}

void pack_image(const canvas *c, float *pixels, const float *image)
{
    for (size_t row = 0; row < c->rows; row++)
        for (int part = 0; part < c->parts; part++)
            copy_strided(pixels + row * c->cols * c->parts + part, c->parts,
                         image + part * c->plane + row * c->stride, 1, c->cols);
}

void clear_margin(const canvas *c, float *image)
{
    const size_t beside = round_up(c->padded_cols, CANVAS_ALIGNMENT) - c->cols;
    const size_t below = c->plane - c->rows * c->stride;
    for (float *plane = image; plane < image + canvas_floats(c); plane += c->plane) {
        for (size_t row = 0; beside && row < c->rows; row++)
            memset(plane + row * c->stride + c->cols, 0, beside * sizeof *image);
        memset(plane + c->rows * c->stride, 0, below * sizeof *image);
    }
}

void cpu_load_image(batch on, vectors image, const float *pixels)
{
    const engine *e = on.context->engine;
    for (size_t item = 0; item < on.count && !on.context->status; item++) {
        unpack_image(&e->canvas, vector_of(image, item),
                     pixels + item * operator_image_floats(e->op));
        clear_margin(&e->canvas, vector_of(image, item));
    }
}

void cpu_store_image(batch on, float *pixels, vectors image)
{
    const engine *e = on.context->engine;
    for (size_t item = 0; item < on.count && !on.context->status; item++)
        pack_image(&e->canvas, pixels + item * operator_image_floats(e->op),
                   vector_of(image, item));
}

static void scatter(const engine *e, float *data, const float *y, float scale)
{
    const mpem_operator *op = e->op;
    const sampling s = op->sampling;
    for (size_t coil = 0; coil < op->coils; coil++) {
        for (size_t j = 0; j < s.distinct; j++) {
            const measurement m = sampling_take(&s, y, op->y_parts, j, scale);
            data[e->data.slot[j]] = m.re;
            if (op->data_parts == 2)
                data[e->data.slot[j] + e->data.part_pitch] = m.im;
        }
        data += e->data.coil_pitch;
        y += s.samples * op->y_parts;
    }
}

static void gather(const engine *e, float *y, const float *data)
{
    const mpem_operator *op = e->op;
    for (size_t coil = 0; coil < op->coils; coil++) {
        for (size_t j = 0; j < op->sampling.distinct; j++) {
            const float *value = data + e->data.slot[j];
            const measurement m = {*value, op->data_parts == 2 ? value[e->data.part_pitch] : 0};
            sampling_give(&op->sampling, y, op->y_parts, j, m);
        }
        data += e->data.coil_pitch;
        y += op->sampling.samples * op->y_parts;
    }
}

void cpu_load_data(batch on, vectors data, scalars peaks, const float *y)
{
    const engine *e = on.context->engine;
    const size_t floats = operator_y_floats(e->op);
    for (size_t item = 0; item < on.count && !on.context->status; item++) {
        const float highest = peak_of(y + item * floats, floats).value;
        *scalar_of(peaks, item) = highest;
        memset(vector_of(data, item), 0, data.length * sizeof(float));
        if (isfinite(highest))
            scatter(e, vector_of(data, item), y + item * floats, (float)(1 / unit_of(highest)));
    }
}

void cpu_store_data(batch on, float *y, vectors data)
{
    const engine *e = on.context->engine;
    for (size_t item = 0; item < on.count && !on.context->status; item++)
        gather(e, y + item * operator_y_floats(e->op), vector_of(data, item));
}
