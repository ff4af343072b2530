/* Element-wise kernels, inner products, and the single pass over a dense matrix. */
#include "cpu/vector/install.h"

enum { TOGETHER = 4 }; /* independent sums, to hide the latency of an addition */

static void scale(float *out, float a, const float *x, size_t length)
{
    size_t i = 0;
    for (; i + LANES <= length; i += LANES)
        store(out + i, a * load(x + i));
    for (; i < length; i++)
        out[i] = a * x[i];
}

static void combine(float *out, float a, const float *x, float b, const float *y, size_t length)
{
    size_t i = 0;
    for (; i + LANES <= length; i += LANES)
        store(out + i, a * load(x + i) + b * load(y + i));
    for (; i < length; i++)
        out[i] = a * x[i] + b * y[i];
}

static double finish_dot(vec sum, const float *x, const float *y, size_t from, size_t length)
{
    double total = sum_lanes(sum, LANES);
    for (size_t i = from; i < length; i++)
        total += (double)x[i] * y[i];
    return total;
}

static double dot(const float *x, const float *y, size_t length)
{
    vec sums[TOGETHER] = {{0}};
    size_t i = 0;
    while (i + (size_t)TOGETHER * LANES <= length) {
        UNROLL
        for (int k = 0; k < TOGETHER; k++, i += LANES)
            sums[k] += load(x + i) * load(y + i);
    }
    return finish_dot((sums[0] + sums[1]) + (sums[2] + sums[3]), x, y, i, length);
}

/* While `count` new rows stream in from memory to meet x, the last ones, still in cache, are added
 * to `out`, weighed by their residuals. */
INLINE void read_and_spread(const float *rows, int count, const float *last, const float *residuals,
                            size_t width, const float *x, float *out, double *products)
{
    const size_t whole = width / LANES * LANES;
    vec sums[TOGETHER] = {{0}}, weights[TOGETHER];
    for (int k = 0; k < count; k++)
        weights[k] = splat(residuals[k]);
    for (size_t i = 0; i < whole; i += LANES) {
        const vec pixels = load(x + i);
        vec spread = load(out + i);
        UNROLL
        for (int k = 0; k < count; k++) {
            sums[k] += load(rows + k * width + i) * pixels;
            spread += weights[k] * load(last + k * width + i);
        }
        store(out + i, spread);
    }
    for (int k = 0; k < count; k++) {
        products[k] = finish_dot(sums[k], rows + k * width, x, whole, width);
        combine(out + whole, 1, out + whole, residuals[k], last + k * width + whole, width - whole);
    }
}

/* `height` is a multiple of `count`. */
INLINE double project_groups(const float *rows, size_t height, int count, size_t width,
                             const float *x, const float *y, float *out)
{
    float residuals[TOGETHER] = {0};
    double misfit = 0, products[TOGETHER];
    const float *last = rows;
    for (size_t row = 0; row < height; row += count) {
        read_and_spread(rows + row * width, count, last, residuals, width, x, out, products);
        last = rows + row * width;
        for (int k = 0; k < count; k++) {
            residuals[k] = (float)((y ? y[row + k] : 0) - products[k]);
            misfit += (double)residuals[k] * residuals[k];
        }
    }
    if (height)
        read_and_spread(last, count, last, residuals, width, x, out, products);
    return misfit;
}

static double project_rows(const float *rows, size_t height, size_t width, const float *x,
                           const float *y, float *out)
{
    const size_t most = height / TOGETHER * TOGETHER;
    const double misfit = project_groups(rows, most, TOGETHER, width, x, y, out);
    return misfit + project_groups(rows + most * width, height - most, 1, width, x,
                                   y ? y + most : NULL, out);
}

void FOR_ISA(install_arithmetic)(kernels *k)
{
    k->scale = scale;
    k->combine = combine;
    k->dot = dot;
    k->project_rows = project_rows;
}
