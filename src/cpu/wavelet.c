/* The wavelet transform for any filter and depth, a level at a time.
 *
 * Down the columns, a row of output is a weighted sum of rows. Along the rows, so is a run of
 * outputs, of the even and odd samples. Both are loops that the compiler vectorises. */
#include "cpu/stages.h"

#include <string.h>

typedef struct level_job {
    const struct kernels *kernels;
    const struct wavelet *wavelet;
    size_t rows, cols, stride; /* of the approximation that this level splits */
    const float *from;
    float *to;
} level_job;

/* The sample that tap j meets for output k, in a line of n. */
static size_t tapped(const wavelet *w, size_t k, int j, size_t n)
{
    return (2 * k + j + n * w->taps - (w->taps / 2 - 1)) % n;
}

/* Adds a x + b y to a row, which the first call replaces. */
static void accumulate(const level_job *job, float *sum, bool first, float a, const float *x,
                       float b, const float *y)
{
    if (first) {
        job->kernels->combine(sum, a, x, b, y, job->cols);
        return;
    }
    job->kernels->combine(sum, 1, sum, a, x, job->cols);
    job->kernels->combine(sum, 1, sum, b, y, job->cols);
}

static void split_columns(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    const wavelet *w = job->wavelet;
    const size_t half = job->rows / 2;
    const float *filter = row < half ? w->low : w->high;
    for (int j = 0; j < w->taps; j += 2)
        accumulate(job, job->to + row * job->stride, j == 0, filter[j],
                   job->from + tapped(w, row % half, j, job->rows) * job->stride, filter[j + 1],
                   job->from + tapped(w, row % half, j + 1, job->rows) * job->stride);
}

static void merge_columns(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    const wavelet *w = job->wavelet;
    const size_t shifted = row + w->taps / 2 - 1, half = job->rows / 2;
    float *out = job->to + row * job->stride;
    for (int j = (int)(shifted % 2); j < w->taps; j += 2) {
        const size_t k = (shifted + job->rows * w->taps - j) / 2 % half;
        accumulate(job, out, j < 2, w->low[j], job->from + k * job->stride, w->high[j],
                   job->from + (half + k) * job->stride);
    }
}

/* Tap j meets every other sample, from tapped(0, j) on, and wraps round once: two plain runs. */
typedef struct tap_run {
    size_t output, sample, length;
} tap_run;

static tap_run run_of(const level_job *job, int j, int which)
{
    const size_t first = tapped(job->wavelet, 0, j, job->cols), before = job->cols / 2 - first / 2;
    return which == 0 ? (tap_run){0, first, before} : (tap_run){before, first % 2, first / 2};
}

static void split_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    float *out = memset(job->to + row * job->stride, 0, job->cols * sizeof *out);
    for (int i = 0; i < 2 * job->wavelet->taps; i++) {
        const tap_run run = run_of(job, i / 2, i % 2);
        const float low = job->wavelet->low[i / 2], high = job->wavelet->high[i / 2];
        const float *x = job->from + row * job->stride + run.sample;
        float *approximation = out + run.output, *detail = approximation + job->cols / 2;
#pragma omp simd
        for (size_t k = 0; k < run.length; k++) {
            approximation[k] += low * x[2 * k];
            detail[k] += high * x[2 * k];
        }
    }
}

static void merge_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    float *out = memset(job->to + row * job->stride, 0, job->cols * sizeof *out);
    for (int i = 0; i < 2 * job->wavelet->taps; i++) {
        const tap_run run = run_of(job, i / 2, i % 2);
        const float low = job->wavelet->low[i / 2], high = job->wavelet->high[i / 2];
        const float *approximation = job->from + row * job->stride + run.output;
        const float *detail = approximation + job->cols / 2;
        float *x = out + run.sample;
#pragma omp simd
        for (size_t k = 0; k < run.length; k++)
            x[2 * k] += low * approximation[k] + high * detail[k];
    }
}

/* Two taps never wrap, so a row takes one pass. */
static void split_row_in_pairs(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    const wavelet w = *job->wavelet;
    const size_t half = job->cols / 2;
    const float *x = job->from + row * job->stride;
    float *out = job->to + row * job->stride;
#pragma omp simd
    for (size_t k = 0; k < half; k++) {
        out[k] = w.low[0] * x[2 * k] + w.low[1] * x[2 * k + 1];
        out[half + k] = w.high[0] * x[2 * k] + w.high[1] * x[2 * k + 1];
    }
}

static void merge_row_in_pairs(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    const wavelet w = *job->wavelet;
    const size_t half = job->cols / 2;
    const float *in = job->from + row * job->stride;
    float *x = job->to + row * job->stride;
#pragma omp simd
    for (size_t k = 0; k < half; k++) {
        const float approximation = in[k], detail = in[half + k];
        x[2 * k] = w.low[0] * approximation + w.high[0] * detail;
        x[2 * k + 1] = w.low[1] * approximation + w.high[1] * detail;
    }
}

static void copy_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    memcpy(job->to + row * job->stride, job->from + row * job->stride, job->cols * sizeof(float));
}

static void sweep_level(const context *c, const wavelet *w, int level, loop_body *body, float *to,
                        const float *from)
{
    const canvas *shape = &c->engine->canvas;
    for (size_t at = 0; at < canvas_floats(shape); at += shape->plane) {
        const level_job job = {&c->engine->kernels,
                               w,
                               rows_at(shape, level),
                               cols_at(shape, level),
                               shape->stride,
                               from + at,
                               to + at};
        parallel_for(c, job.rows, body, &job);
    }
}

void cpu_analyse(batch on, const wavelet *w, vectors coefficients, vectors image, vectors scratch)
{
    const context *c = on.context;
    loop_body *down = c->engine->canvas.signal ? copy_row : split_columns;
    for (size_t item = 0; item < on.count; item++) {
        float *s = vector_of(coefficients, item), *between = vector_of(scratch, item);
        for (int level = 0; wanted(on, item) && level < w->levels; level++) {
            sweep_level(c, w, level, down, between, level ? s : vector_of(image, item));
            sweep_level(c, w, level, w->taps == 2 ? split_row_in_pairs : split_row, s, between);
        }
    }
}

void cpu_synthesise(batch on, const wavelet *w, vectors image, vectors coefficients,
                    vectors scratch)
{
    const context *c = on.context;
    loop_body *up = c->engine->canvas.signal ? copy_row : merge_columns;
    for (size_t item = 0; item < on.count; item++) {
        if (!wanted(on, item))
            continue;
        float *x = vector_of(image, item), *between = vector_of(scratch, item);
        sweep_level(c, w, 0, copy_row, x, vector_of(coefficients, item));
        for (int level = w->levels - 1; level >= 0; level--) {
            sweep_level(c, w, level, w->taps == 2 ? merge_row_in_pairs : merge_row, between, x);
            sweep_level(c, w, level, up, x, between);
        }
    }
}
