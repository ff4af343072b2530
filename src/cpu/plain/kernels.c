/* The table of plain kernels, and those that are a single loop. */
#include "cpu/plain/plain.h"

static void scale(float *out, float a, const float *x, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[i] = a * x[i];
}

static void combine(float *out, float a, const float *x, float b, const float *y, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[i] = a * x[i] + b * y[i];
}

static double dot(const float *x, const float *y, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += (double)x[i] * y[i];
    return sum;
}

static double project_rows(const float *rows, size_t height, size_t width, const float *x,
                           const float *y, float *out)
{
    double misfit = 0;
    for (size_t i = 0; i < height; i++, rows += width) {
        const double residual = (y ? y[i] : 0) - dot(rows, x, width);
        combine(out, 1, out, (float)residual, rows, width);
        misfit += residual * residual;
    }
    return misfit;
}

const kernels plain_kernels = {
    .name = "plain",
    .scale = scale,
    .combine = combine,
    .dot = dot,
    .project_rows = project_rows,
    .real = {1, plain_down, plain_across, plain_up},
    .fourier = {1, plain_down, plain_across, plain_up},
    .m_step_tiles = plain_m_step_tiles,
    .denoise_tiles = plain_denoise_tiles,
};
