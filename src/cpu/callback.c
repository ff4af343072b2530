/* The caller's own operator. Its data are laid out as the caller has them. */
#include "core/error.h"
#include "cpu/operator.h"
#include "cpu/stages.h"
#include "cpu/transfer.h"

static bool open_callback(engine *e)
{
    for (size_t j = 0; j < e->op->sampling.distinct; j++)
        e->data.slot[j] = (uint32_t)(j * e->op->y_parts);
    e->data.part_pitch = 1;
    e->data.length = operator_y_floats(e->op);
    return true;
}

/* A packed image, and then a residual. */
static void attach(context *c)
{
    const mpem_operator *op = c->engine->op;
    c->scratch = TAKE(&c->memory, operator_image_floats(op) + operator_y_floats(op), float);
}

static void call(context *c, mpem_apply_fn function, const float *in, float *out)
{
    if (!c->status && function(c->engine->op->user, in, out))
        c->status = FAIL(&c->error, MPEM_ERROR_CALLBACK, "the operator's callback failed");
}

static void apply_one(context *c, pass *p)
{
    const engine *e = c->engine;
    const size_t floats = operator_image_floats(e->op), length = e->data.length;
    const float unit = (float)(1 / e->op->unit);
    float *pixels = c->scratch, *residual = p->way == PASS_FORWARD ? p->data : pixels + floats;
    if (p->x) {
        pack_image(&e->canvas, pixels, p->x);
        for (size_t i = 0; i < floats; i++)
            pixels[i] -= p->offset[i & (e->canvas.parts - 1)];
        call(c, e->op->forward, pixels, residual);
        e->kernels.scale(residual, p->way == PASS_FORWARD ? unit : -unit, residual, length);
        if (p->y)
            e->kernels.combine(residual, 1, residual, 1, p->y, length);
        p->misfit = inner_product(c, residual, residual, length);
    }
    if (p->out) {
        call(c, e->op->adjoint, p->x ? residual : p->y, pixels);
        e->kernels.scale(pixels, p->gain * unit, pixels, floats);
        unpack_image(&e->canvas, p->out, pixels);
    }
}

static void apply(context *c, pass *passes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        apply_one(c, &passes[i]);
}

const cpu_operator cpu_callback = {
    .open = open_callback, .attach = attach, .apply = apply, .sequential = true};
