/* Fills an axis's tables, and plans FFTW for the sizes that our own FFT does not take. */
#include "cpu/axis.h"

#include <math.h>

/* Where decimation in frequency, by fours and at last by two, leaves frequency k. */
static uint32_t digit_reversed(size_t k, size_t n)
{
    size_t slot = 0;
    for (; n >= 4; n /= 4, k /= 4)
        slot += k % 4 * (n / 4);
    return (uint32_t)(slot + k);
}

static void fill_twiddles(float *twiddle, size_t n)
{
    for (size_t span = n; span > 4; span /= 4) {
        for (size_t j = 0; j < span / 4; j++) {
            for (int r = 1; r < 4; r++) {
                const double angle = -2 * M_PI * (double)(r * j) / (double)span;
                *twiddle++ = (float)cos(angle);
                *twiddle++ = (float)sin(angle);
            }
        }
    }
}

static void fill_makhoul(axis *a)
{
    for (size_t i = 0; i < a->n; i++)
        a->place[i] = (uint32_t)(i % 2 ? a->n - 1 - i / 2 : i / 2);
    for (size_t k = 1; 2 * k < a->n; k++) {
        const double angle = M_PI * (double)k / (double)(2 * a->n);
        a->rotations[k - 1] =
            (rotation){a->slot[k], a->slot[a->n - k], (float)(cos(angle) * M_SQRT1_2),
                       (float)(sin(angle) * M_SQRT1_2)};
    }
}

/* In place, on a line whose elements are `floats` wide. Plans are estimated, never timed: timing
 * would cost more than a solve, and change its bits from run to run. */
static fftwf_plan plan_line(const axis *a, float *line, size_t floats, int sign)
{
    const int n = (int)a->n, lanes = (int)floats / 2;
    const unsigned flags = FFTW_ESTIMATE | (floats < 4 ? FFTW_UNALIGNED : 0);
    fftwf_complex *z = (fftwf_complex *)line;
    if (floats == 1)
        return fftwf_plan_r2r_1d(n, line, line, sign < 0 ? FFTW_REDFT10 : FFTW_REDFT01, flags);
    return fftwf_plan_many_dft(1, &n, lanes, z, NULL, lanes, 1, z, NULL, lanes, 1, sign, flags);
}

static bool plan_fftw(axis *a, size_t floats)
{
    float *line = fftwf_alloc_real(a->n * floats);
    if (!line)
        return false;
    /* FFTW's own lock, which also covers whoever else plans in this process. */
    fftwf_make_planner_thread_safe();
    a->forward = plan_line(a, line, floats, FFTW_FORWARD);
    a->inverse = plan_line(a, line, floats, FFTW_BACKWARD);
    fftwf_free(line);
    return a->forward && a->inverse;
}

bool axis_create(axis *a, arena *memory, operator_family family, size_t n, size_t bundle)
{
    const bool own_fft = family != FAMILY_HADAMARD && bundle > 1 && is_power_of_two(n);
    const bool makhoul = family == FAMILY_COSINE && bundle > 1;
    *a = (axis){.family = family, .n = n};
    a->place = TAKE(memory, round_up(n, bundle), uint32_t);
    a->slot = TAKE(memory, n, uint32_t);
    a->twiddles = own_fft ? TAKE(memory, 2 * n, float) : NULL;
    a->rotations = makhoul ? TAKE(memory, n / 2, rotation) : NULL;
    if (memory->failed)
        return false;

    for (size_t i = 0; i < round_up(n, bundle); i++)
        a->place[i] = (uint32_t)i;
    for (size_t k = 0; k < n; k++)
        a->slot[k] = own_fft ? digit_reversed(k, n) : (uint32_t)k;
    if (makhoul)
        fill_makhoul(a);
    if (own_fft)
        fill_twiddles(a->twiddles, n);
    return own_fft || family == FAMILY_HADAMARD ||
           plan_fftw(a, family == FAMILY_FOURIER ? 2 * bundle : bundle);
}

void axis_destroy(axis *a)
{
    if (a->forward)
        fftwf_destroy_plan(a->forward);
    if (a->inverse)
        fftwf_destroy_plan(a->inverse);
    a->forward = a->inverse = NULL;
}
