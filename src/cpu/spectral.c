/* Operators that keep some coefficients of a fast transform: cosine, Hadamard and Fourier.
 * Their data are whole arrays of coefficients: one for each coil, or for each part of the image. */
#include "cpu/operator.h"
#include "cpu/transform.h"

#include <string.h>

typedef struct tables {
    struct transform transform;
    int8_t *mask, *signs;
    float *maps;
} tables;

static void lay_out_mask(engine *e, tables *own)
{
    const transform *t = &own->transform;
    const uint32_t cols = (uint32_t)e->op->cols;
    for (size_t j = 0; j < e->op->sampling.distinct; j++) {
        const uint32_t position = e->op->sampling.position[j];
        const size_t slot = transform_position(t, position / cols, position % cols);
        e->data.slot[j] = (uint32_t)slot;
        own->mask[slot] = own->mask[slot + t->element - t->kernels.bundle] = -1;
    }
}

/* Copies a plane of factors, each `size` bytes, into the spectrum's layout. */
static void lay_out_factors(const transform *t, void *to, const void *from, size_t size)
{
    const size_t cols = t->across.n, bundle = t->kernels.bundle;
    for (size_t row = 0; row < t->down.n; row++)
        for (size_t col = 0; col < cols; col += bundle)
            memcpy((char *)to + transform_factor_position(t, row, col) * size,
                   (const char *)from + (row * cols + col) * size,
                   smaller(bundle, cols - col) * size);
}

static bool open_spectral(engine *e)
{
    const mpem_operator *op = e->op;
    tables *own = e->tables = TAKE(&e->memory, 1, tables);
    if (!own || !transform_create(&own->transform, &e->memory, &e->kernels, op->family, &e->canvas))
        return false;
    const transform *t = &own->transform;
    const size_t factors = transform_factor_length(t);
    own->mask = TAKE(&e->memory, t->length, int8_t);
    own->signs = op->signs ? TAKE(&e->memory, factors, int8_t) : NULL;
    own->maps = op->maps ? TAKE(&e->memory, op->coils * factors, float) : NULL;
    if (e->memory.failed || t->length > UINT32_MAX)
        return false;

    lay_out_mask(e, own);
    if (op->signs)
        lay_out_factors(t, own->signs, op->signs, sizeof *op->signs);
    for (size_t plane = 0; op->maps && plane < 2 * op->coils; plane++)
        lay_out_factors(t, own->maps + plane / 2 * factors + plane % 2 * t->kernels.bundle,
                        op->maps + plane * op->rows * op->cols, sizeof *op->maps);

    const bool fourier = op->family == FAMILY_FOURIER;
    e->data.part_pitch = fourier ? t->kernels.bundle : t->length;
    e->data.coil_pitch = t->length;
    e->data.length = t->length * (fourier ? op->coils : (size_t)op->data_parts);
    return true;
}

static void close_spectral(engine *e)
{
    transform_destroy(&((tables *)e->tables)->transform);
}

static void attach(context *c)
{
    const tables *own = c->engine->tables;
    transform_scratch *scratch = c->scratch = TAKE(&c->memory, 1, transform_scratch);
    if (scratch)
        *scratch = transform_scratch_for(&own->transform, &c->memory, c->engine->threads);
}

/* The share of a pass that has to do with one array of coefficients. */
static sweep sweep_for(const engine *e, pass p, size_t array)
{
    const tables *own = e->tables;
    const transform *t = &own->transform;
    const bool fourier = e->op->family == FAMILY_FOURIER;
    p.y = p.y ? p.y + array * t->length : NULL;
    p.data = p.data ? p.data + array * t->length : NULL;
    if (!fourier) {
        p.x = p.x ? p.x + array * t->plane : NULL;
        p.out = p.out ? p.out + array * t->plane : NULL;
        p.offset[0] = p.offset[array];
    }
    return (sweep){
        .transform = t,
        .pass = p,
        .mask = own->mask,
        .signs = own->signs,
        .map = own->maps ? own->maps + array * transform_factor_length(t) : NULL,
        .real_image = e->canvas.parts == 1,
        .accumulate = fourier && array > 0,
    };
}

static void apply(context *c, pass *passes, size_t count)
{
    const engine *e = c->engine;
    for (pass *p = passes; p < passes + count; p++)
        for (size_t array = 0; array < e->data.length / e->data.coil_pitch; array++)
            p->misfit += transform_run(c, c->scratch, sweep_for(e, *p, array));
}

const cpu_operator cpu_spectral = {
    .open = open_spectral, .close = close_spectral, .attach = attach, .apply = apply};
