/* Lays out a separable transform, and shares its sweeps among threads. */
#include "cpu/transform.h"

#include "cpu/cpu.h"
#include "cpu/plain/plain.h"

#include <math.h>

/* With fewer rows, most lanes of a band would be empty, in memory as well as in time. */
enum { FEWEST_ROWS_FOR_LANES = 4 };

bool transform_create(transform *t, arena *memory, const kernels *k, operator_family family,
                      const canvas *c)
{
    k = c->rows < FEWEST_ROWS_FOR_LANES ? &plain_kernels : k;
    *t = (transform){.kernels = family == FAMILY_FOURIER ? k->fourier : k->real,
                     .stride = c->stride,
                     .plane = c->plane,
                     .scale = (float)(1 / sqrt((double)(c->rows * c->cols)))};
    const size_t bundle = t->kernels.bundle;
    t->element = family == FAMILY_FOURIER ? 2 * bundle : bundle;
    t->strips = groups_of(bundle, c->cols);
    t->bands = groups_of(bundle, c->rows);
    /* One more element keeps the blocks of a band out of each other's cache sets. */
    t->strip_pitch = (t->bands * bundle + (bundle > 1)) * t->element;
    t->length = t->bands * c->cols * t->element;
    return axis_create(&t->down, memory, family, c->rows, bundle) &&
           axis_create(&t->across, memory, family, c->cols, bundle);
}

void transform_destroy(transform *t)
{
    axis_destroy(&t->down);
    axis_destroy(&t->across);
}

static size_t line_length(const transform *t)
{
    return t->strips * t->kernels.bundle * t->element;
}

size_t transform_factor_length(const transform *t)
{
    return t->strips * t->strip_pitch;
}

transform_scratch transform_scratch_for(const transform *t, arena *memory, int threads)
{
    transform_scratch scratch = {.spectrum = TAKE(memory, transform_factor_length(t), float)};
    scratch.lines = TAKE(memory, threads * line_length(t), float);
    return scratch;
}

/* Where a line's element lies among those of its bundle, which is a power of two. */
static size_t bundled(const transform *t, size_t line, size_t bundle_pitch, size_t element)
{
    const size_t bundle = t->kernels.bundle;
    return (line >> __builtin_ctzl(bundle)) * bundle_pitch + element * t->element +
           (line & (bundle - 1));
}

size_t transform_position(const transform *t, size_t u, size_t v)
{
    /* Rotations meet the frequencies as 0, 1, n - 1, 2, n - 2, and so on. */
    const size_t n = t->across.n;
    const size_t paired = 2 * v > n ? 2 * (n - v) : v ? 2 * v - 1 : 0;
    return bundled(t, t->down.slot[u], n * t->element,
                   t->across.rotations ? paired : t->across.slot[v]);
}

size_t transform_factor_position(const transform *t, size_t row, size_t col)
{
    return bundled(t, col, t->strip_pitch, row);
}

typedef struct job {
    const struct sweep *sweep;
    float *lines;
    double *misfits;
} job;

static void sweep_down(const void *argument, size_t strip, int thread)
{
    (void)thread;
    const sweep *s = argument;
    s->transform->kernels.down(s, strip);
}

static void sweep_across(const void *argument, size_t band, int thread)
{
    const job *j = argument;
    const transform *t = j->sweep->transform;
    j->misfits[band] = t->kernels.across(j->sweep, band, j->lines + thread * line_length(t));
}

static void sweep_up(const void *argument, size_t strip, int thread)
{
    (void)thread;
    const sweep *s = argument;
    s->transform->kernels.up(s, strip);
}

double transform_run(const context *c, const transform_scratch *scratch, sweep s)
{
    const transform *t = s.transform;
    s.spectrum = scratch->spectrum;
    if (s.pass.way != PASS_ADJOINT)
        parallel_for(c, t->strips, sweep_down, &s);
    parallel_for(c, t->bands, sweep_across, &(job){&s, scratch->lines, c->partials});
    if (s.pass.way != PASS_FORWARD)
        parallel_for(c, t->strips, sweep_up, &s);
    return sum_partials(c, t->bands, 0, 1);
}
