/* The forest's table for the CPU, and its stages other than the denoiser. */
#include "cpu/forest.h"

#include "cpu/transfer.h"

static void reserve(context *c)
{
    const canvas *shape = &c->engine->canvas;
    struct forest_scratch *own = c->forest = TAKE(&c->memory, 1, struct forest_scratch);
    if (!own ||
        !transform_create(&own->cosine, &c->memory, &c->engine->kernels, FAMILY_COSINE, shape)) {
        c->memory.failed = true;
        return;
    }
    own->cosine_scratch = transform_scratch_for(&own->cosine, &c->memory, c->engine->threads);
    own->denoiser = denoiser_scratch_for(shape, &c->memory);
    own->gains = TAKE(&c->memory, own->cosine.length, float);
    for (size_t i = 0; !c->memory.failed && i < shape->rows; i++)
        for (size_t j = 0; j < shape->cols; j++)
            own->gains[transform_position(&own->cosine, i, j)] = smoothing_gain(shape, i, j);
}

void forest_scratch_destroy(struct forest_scratch *scratch)
{
    if (scratch)
        transform_destroy(&scratch->cosine);
}

static void start(batch on, tree_model *models)
{
    for (size_t m = 0; m < on.count * BASIS_COUNT; m++)
        for (int k = 0; k < MODEL_SHARES && wanted(on, m / BASIS_COUNT); k++)
            model_start(&models[m], m % BASIS_COUNT, &on.context->engine->canvas, k);
}

static void tune(batch on, tree_model *models, scalars tau)
{
    for (size_t m = 0; m < on.count * BASIS_COUNT; m++)
        for (int k = 0; k < MODEL_SHARES && wanted(on, m / BASIS_COUNT); k++)
            model_tune(&models[m], m % BASIS_COUNT, &on.context->engine->canvas,
                       (float)*scalar_of(tau, m / BASIS_COUNT), k);
}

static void learn(batch on, tree_model *models)
{
    for (size_t m = 0; m < on.count * BASIS_COUNT; m++)
        for (int k = 0; k < MODEL_SHARES && wanted(on, m / BASIS_COUNT); k++)
            model_learn(&models[m], &on.context->engine->canvas, k);
}

static void smooth(batch on, vectors out, vectors image)
{
    const canvas *shape = &on.context->engine->canvas;
    const struct forest_scratch *own = on.context->forest;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        for (int part = 0; part < shape->parts; part++) {
            const pass filter = {PASS_FILTER, vector_of(image, item) + part * shape->plane,
                                 own->gains, .out = vector_of(out, item) + part * shape->plane,
                                 .gain = 1};
            transform_run(on.context, &own->cosine_scratch,
                          (sweep){.transform = &own->cosine, .pass = filter});
        }
        clear_margin(shape, vector_of(out, item));
    }
}

typedef struct metering {
    const struct canvas *canvas;
    const spectrum *weights;
    const float *image;
    float *out;
} metering;

static void meter_row(const void *argument, size_t down, int thread)
{
    (void)thread;
    const metering *m = argument;
    const size_t count = metered_across(m->canvas);
    for (size_t across = 0; across < count; across++) {
        const spectrum energy = metered_energy(m->canvas, m->image, down, across);
        float columns[COSINE_SIDE] = {0}, sum = 0;
        for (int i = 0; i < COSINE_NODES; i += COSINE_SIDE)
            for (int j = 0; j < COSINE_SIDE; j++)
                columns[j] += m->weights->of[i + j] * energy.of[i + j];
        for (int j = 0; j < COSINE_SIDE; j++)
            sum += columns[j];
        m->out[down * count + across] = sum;
    }
}

static void tile_energies(batch on, vectors out, vectors image, const spectrum *weights)
{
    const canvas *shape = &on.context->engine->canvas;
    for (size_t item = 0; item < on.count; item++)
        if (wanted(on, item))
            parallel_for(on.context, metered_down(shape), meter_row,
                         &(metering){shape, weights, vector_of(image, item), vector_of(out, item)});
}

static void confine(batch on, vectors image, vectors mask)
{
    const canvas *shape = &on.context->engine->canvas;
    for (size_t item = 0; item < on.count; item++)
        for (int part = 0; part < shape->parts && wanted(on, item); part++) {
            float *plane = vector_of(image, item) + part * shape->plane;
            const float *factors = vector_of(mask, item);
            for (size_t i = 0; i < shape->plane; i++)
                plane[i] *= factors[i];
        }
}

const forest_stages cpu_forest = {
    .reserve = reserve,
    .start = start,
    .tune = tune,
    .learn = learn,
    .denoise = cpu_denoise,
    .smooth = smooth,
    .tile_energies = tile_energies,
    .confine = confine,
};
