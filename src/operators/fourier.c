/* Centred k-space, from one uniform coil or from several with known sensitivities.
 *
 * Centring shifts both the image and its spectrum by half their size. Back ends do neither: the
 * second shift goes into the positions, and the first becomes a phase on each measurement. */
#include "operators/kinds.h"

#include "core/error.h"
#include "core/peak.h"
#include "core/sampling.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

/* What shifting a line of n by n/2 does to each of its frequencies. */
static void shift_phases(float complex *phases, size_t n)
{
    for (size_t k = 0; k < n; k++) {
        const double angle = -2 * M_PI * (double)(k * (n / 2) % n) / (double)n;
        phases[k] = n % 2 ? (float complex)cexp(I * angle) : k % 2 ? -1.0f : 1.0f;
    }
}

static mpem_status uncentre(mpem_operator *op, mpem_error *error)
{
    sampling *s = &op->sampling;
    const uint32_t rows = (uint32_t)op->rows, cols = (uint32_t)op->cols;
    s->phase = TAKE(&op->memory, 2 * s->distinct, float);
    float complex *down = s->phase ? calloc(op->rows + op->cols, sizeof *down) : NULL;
    if (!down)
        return OUT_OF_MEMORY(error);
    float complex *across = down + rows;
    shift_phases(down, rows);
    shift_phases(across, cols);
    for (size_t j = 0; j < s->distinct; j++) {
        const uint32_t u = (s->position[j] / cols + rows - rows / 2) % rows;
        const uint32_t v = (s->position[j] % cols + cols - cols / 2) % cols;
        s->position[j] = u * cols + v;
        s->phase[2 * j] = crealf(down[u] * across[v]);
        s->phase[2 * j + 1] = cimagf(down[u] * across[v]);
    }
    free(down);
    return MPEM_OK;
}

static mpem_status copy_maps(mpem_operator *op, const float *maps, mpem_error *error)
{
    const size_t pixels = op->rows * op->cols;
    const peak found = peak_of(maps, 2 * op->coils * pixels);
    if (!isfinite(found.value))
        return REFUSE(error, "the map of coil %zu is not finite at row %zu, column %zu",
                      found.at / 2 / pixels, found.at / 2 % pixels / op->cols,
                      found.at / 2 % op->cols);
    if (found.value == 0)
        return REFUSE(error, "the coil maps are all zero");

    op->unit = unit_of(found.value);
    op->maps = TAKE(&op->memory, 2 * op->coils * pixels, float);
    if (!op->maps)
        return OUT_OF_MEMORY(error);
    const float scale = (float)(1 / op->unit);
    for (size_t plane = 0; plane < 2 * op->coils; plane++)
        for (size_t i = 0; i < pixels; i++)
            op->maps[plane * pixels + i] = scale * maps[2 * (plane / 2 * pixels + i) + plane % 2];
    return MPEM_OK;
}

mpem_status build_fourier(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    op->family = FAMILY_FOURIER;
    op->data_parts = 2;
    op->coils = larger(spec->coils, 1);
    if (op->coils > 1 && !spec->maps)
        return REFUSE(error,
                      "%zu coils need sensitivity maps, which `bart ecalib -m1` can estimate",
                      op->coils);
    if (op->coils > MOST_VALUES / larger(op->rows * op->cols, spec->count))
        return REFUSE(error, "%zu coils of %zux%zu are over the limit of 2^30 values", op->coils,
                      op->rows, op->cols);

    mpem_status status = build_sampling(op, spec, error);
    op->orthonormal_rows = !spec->maps && op->image_parts == 2;
    if (!status)
        status = uncentre(op, error);
    return status || !spec->maps ? status : copy_maps(op, spec->maps, error);
}
