/* An orthonormal 2-D transform of one plane (DCT-II, Hadamard) or one complex image (DFT), with a
 * step among the coefficients, and the way back. It takes three sweeps, each in cache:
 *
 *     down     a strip of columns at a time, from the image into the spectrum;
 *     across   a band of rows at a time: transform, the pass's own step, and inverse transform;
 *     up       a strip at a time again, from the spectrum into the output.
 *
 * Strips and bands are `bundle` lines wide. An element is one sample of each of those lines: for
 * the DFT, all their real parts and then all their imaginary ones. The spectrum is laid out as
 * [strip][row][element], and coefficients as [band][column][element], both in scrambled orders
 * that transform_position knows. Measurements are scattered to match once, so the loop has no
 * gather. */
#ifndef MPEM_CPU_TRANSFORM_H
#define MPEM_CPU_TRANSFORM_H

#include "cpu/axis.h"
#include "cpu/kernels.h"
#include "cpu/pass.h"

typedef struct transform {
    sweep_kernels kernels;
    axis down, across;
    size_t stride, plane; /* of the images */
    size_t element;       /* floats */
    size_t strips, bands;
    size_t strip_pitch; /* floats */
    size_t length;      /* floats in an array of coefficients */
    float scale;        /* that makes it orthonormal */
} transform;

/* What one thread, or a team, needs to run a transform. */
typedef struct transform_scratch {
    float *spectrum;
    float *lines; /* one for each thread */
} transform_scratch;

/* A pass through a transform. The pass's y and data are arrays of coefficients. */
typedef struct sweep {
    const struct transform *transform;
    struct pass pass;
    /* Like the coefficients: all ones where one is measured. Not for PASS_ADJOINT or PASS_FILTER.
     */
    const int8_t *mask;

    /* Optional factors on the image, laid out as the spectrum. */
    const int8_t *signs; /* real transforms */
    const float *map;    /* DFT */

    bool real_image; /* DFT: x and out have no second plane */
    bool accumulate; /* DFT: add to `out` */
    float *spectrum; /* set by transform_run */
} sweep;

struct context;

/* False if memory runs out; transform_destroy is needed all the same. */
bool transform_create(transform *t, arena *memory, const kernels *k, operator_family family,
                      const canvas *c);
void transform_destroy(transform *t);
transform_scratch transform_scratch_for(const transform *t, arena *memory, int threads);

/* Of coefficient (u, v), and of a pixel's factor. Any imaginary part follows a bundle later. */
size_t transform_position(const transform *t, size_t u, size_t v);
size_t transform_factor_position(const transform *t, size_t row, size_t col);
size_t transform_factor_length(const transform *t);

/* Returns the misfit. It may write past the last column of `out`: see clear_margin. */
double transform_run(const struct context *c, const transform_scratch *scratch, sweep s);

#endif
