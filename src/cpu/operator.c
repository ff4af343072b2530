/* The operator's stages: each lists its items as passes, for the operator's family to run. */
#include "cpu/operator.h"

#include "cpu/stages.h"
#include "cpu/transfer.h"

extern const cpu_operator cpu_spectral, cpu_pixels, cpu_matrix, cpu_callback;

const cpu_operator *const cpu_operators[FAMILY_COUNT] = {
    [FAMILY_COSINE] = &cpu_spectral,  [FAMILY_HADAMARD] = &cpu_spectral,
    [FAMILY_FOURIER] = &cpu_spectral, [FAMILY_PIXELS] = &cpu_pixels,
    [FAMILY_MATRIX] = &cpu_matrix,    [FAMILY_CALLBACK] = &cpu_callback,
};

static void run(context *c, size_t count)
{
    if (count)
        c->engine->family->apply(c, c->passes, count);
    for (size_t i = 0; i < count; i++)
        if (c->passes[i].out)
            clear_margin(&c->engine->canvas, c->passes[i].out);
}

void cpu_forward(batch on, vectors data, vectors image)
{
    size_t count = 0;
    for (size_t item = 0; item < on.count; item++)
        if (wanted(on, item))
            on.context->passes[count++] =
                (pass){PASS_FORWARD, .x = vector_of(image, item), .data = vector_of(data, item)};
    run(on.context, count);
}

void cpu_adjoint(batch on, vectors image, vectors data)
{
    size_t count = 0;
    for (size_t item = 0; item < on.count; item++)
        if (wanted(on, item))
            on.context->passes[count++] = (pass){PASS_ADJOINT, .y = vector_of(data, item),
                                                 .out = vector_of(image, item), .gain = 1};
    run(on.context, count);
}

static void find_offset(const context *c, pass *item, const float *weights)
{
    const canvas *shape = &c->engine->canvas;
    const size_t plane = shape->plane;
    item->offset[0] = (float)inner_product(c, weights, item->x, canvas_floats(shape));
    if (shape->parts == 2)
        item->offset[1] = (float)(inner_product(c, weights, item->x + plane, plane) -
                                  inner_product(c, weights + plane, item->x, plane));
}

void cpu_project(batch on, const projection *p)
{
    context *c = on.context;
    pass *next = c->passes;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        *next = (pass){PASS_PROJECT, vector_of(p->x, item), vector_of(p->y, item),
                       .out = vector_of(p->out, item), .gain = (float)p->gain};
        if (p->mean_weights.data)
            find_offset(c, next, vector_of(p->mean_weights, item));
        next++;
    }
    run(c, next - c->passes);

    next = c->passes;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        if (p->misfit.first)
            *scalar_of(p->misfit, item) = next->misfit;
        for (int part = 0; p->mean_weights.data && part < c->engine->canvas.parts; part++)
            *scalar_of(p->offset[part], item) = next->offset[part];
        next++;
    }
}
