/* The tables and plans for transforming lines along one axis of an image.
 *
 * Vector kernels transform a bundle of lines at once, a line to a lane, and always by a complex
 * FFT or its Hadamard counterpart. Real lines go through it in twos, as real and imaginary parts.
 * For the DCT that works because Makhoul's method is linear over the complex numbers: put the even
 * samples first and the odd ones last, reversed; take the FFT Z; then, with t = pi k / 2n,
 *
 *     X[k] = ((Z[k] + Z[n-k]) cos t - i (Z[k] - Z[n-k]) sin t) / sqrt(2),   X[0] = Z[0].
 *
 * Nothing here is normalised: every transform is sqrt(n) times an orthonormal one. */
#ifndef MPEM_CPU_AXIS_H
#define MPEM_CPU_AXIS_H

#include "core/memory.h"
#include "core/operator.h"

#include <fftw3.h>

/* X[k] and X[n-k] come from, and replace, these two slots. */
typedef struct rotation {
    uint32_t slot, mirror;
    float cosine, sine;
} rotation;

typedef struct axis {
    operator_family family; /* cosine, Hadamard or Fourier */
    size_t n;
    /* Where each sample goes in the line, continued as the identity to a whole bundle. */
    uint32_t *place;
    /* Where each frequency comes out. Our FFT leaves them in digit-reversed order. */
    uint32_t *slot;

    /* Our FFT, for powers of two: for each radix-4 pass of span m, from n down, and each j below
     * m/4, the cosine and sine of -2 pi r j / m for r = 1, 2, 3. */
    float *twiddles;
    fftwf_plan forward, inverse; /* otherwise, and for the plain kernels */
    rotation *rotations;         /* cosine: for 0 < k < n/2 */
} axis;

/* For kernels that take `bundle` lines at once. False if memory runs out. */
bool axis_create(axis *a, arena *memory, operator_family family, size_t n, size_t bundle);
void axis_destroy(axis *a);

#endif
