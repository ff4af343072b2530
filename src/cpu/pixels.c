/* A subset of the pixels. Its data are laid out as an image, with zeros where nothing was seen. */
#include "cpu/operator.h"

static bool open_pixels(engine *e)
{
    const canvas *c = &e->canvas;
    float *mask = e->tables = TAKE(&e->memory, c->plane, float);
    for (size_t j = 0; mask && j < e->op->sampling.distinct; j++) {
        const size_t position = e->op->sampling.position[j];
        e->data.slot[j] = (uint32_t)(position / c->cols * c->stride + position % c->cols);
        mask[e->data.slot[j]] = 1;
    }
    e->data.part_pitch = c->plane;
    e->data.length = canvas_floats(c);
    return mask && c->plane <= UINT32_MAX;
}

typedef struct job {
    const struct context *context;
    const struct pass *pass;
} job;

static void apply_row(const void *argument, size_t index, int thread)
{
    (void)thread;
    const job *j = argument;
    const engine *e = j->context->engine;
    const pass *p = j->pass;
    const size_t cols = e->canvas.cols, part = index / e->canvas.rows;
    const size_t in_plane = index % e->canvas.rows * e->canvas.stride;
    const size_t at = part * e->canvas.plane + in_plane;
    if (p->way == PASS_ADJOINT) {
        e->kernels.scale(p->out + at, p->gain, p->y + at, cols);
        return;
    }

    const float *mask = (const float *)e->tables + in_plane, offset = p->offset[part];
    float *seen = (p->way == PASS_FORWARD ? p->data : p->out) + at;
    for (size_t col = 0; col < cols; col++)
        seen[col] = mask[col] * (p->x[at + col] - offset);
    if (p->way == PASS_FORWARD)
        return;
    if (p->y)
        e->kernels.combine(seen, 1, seen, -1, p->y + at, cols);
    j->context->partials[index] = e->kernels.dot(seen, seen, cols);
    e->kernels.scale(seen, -p->gain, seen, cols);
}

static void apply(context *c, pass *passes, size_t count)
{
    const size_t rows = c->engine->canvas.rows * c->engine->canvas.parts;
    for (pass *p = passes; p < passes + count; p++) {
        parallel_for(c, rows, apply_row, &(job){c, p});
        p->misfit = sum_partials(c, rows, 0, 1);
    }
}

const cpu_operator cpu_pixels = {.open = open_pixels, .apply = apply};
