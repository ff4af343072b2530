/* Transforms of a bundle of complex lines, one to a lane, in place. */
#ifndef MPEM_CPU_VECTOR_LINE_H
#define MPEM_CPU_VECTOR_LINE_H

#include "cpu/transform.h"
#include "cpu/vector/simd.h"

/* One sample of LANES complex lines, or of twice as many real ones. */
typedef struct pair {
    vec re, im;
} pair;

INLINE pair plus(pair a, pair b)
{
    return (pair){a.re + b.re, a.im + b.im};
}

INLINE pair minus(pair a, pair b)
{
    return (pair){a.re - b.re, a.im - b.im};
}

/* a - i b, and a + i b */
INLINE pair minus_i(pair a, pair b)
{
    return (pair){a.re + b.im, a.im - b.re};
}

INLINE pair plus_i(pair a, pair b)
{
    return (pair){a.re - b.im, a.im + b.re};
}

/* a (re + i im) */
INLINE pair product(pair a, vec re, vec im)
{
    return (pair){a.re * re - a.im * im, a.re * im + a.im * re};
}

/* a (re - i im) */
INLINE pair conjugate_product(pair a, vec re, vec im)
{
    return (pair){a.re * re + a.im * im, a.im * re - a.re * im};
}

/* The axis's FFT or Hadamard transform, from the order of its places to that of its slots; and the
 * adjoint. A cosine axis's rotations are left to the caller. */
void FOR_ISA(line_forward)(const axis *a, pair *line);
void FOR_ISA(line_inverse)(const axis *a, pair *line);

/* One pass of that FFT over a whole line, or its adjoint. */
void FOR_ISA(odd_radix_pass)(const odd_pass *p, pair *line, size_t n, bool inverse);

/* The step among the coefficients, for the element at `at`. It adds to the misfit. */
INLINE pair step_element(const pass *p, const int8_t *mask, pass_way way, size_t at, pair v,
                         pair *misfit)
{
    const pair y = way != PASS_FORWARD && p->y ? *(const pair *)(p->y + at) : (pair){{0}, {0}};
    if (way == PASS_ADJOINT)
        return y;
    if (way == PASS_FILTER)
        return (pair){v.re * y.re, v.im * y.im};
    v = way == PASS_PROJECT ? minus(y, v) : v;
    v = (pair){keep(load_bytes(mask + at), v.re), keep(load_bytes(mask + at + LANES), v.im)};
    if (way == PASS_FORWARD)
        *(pair *)(p->data + at) = v;
    misfit->re += v.re * v.re;
    misfit->im += v.im * v.im;
    return v;
}

/* That step over a whole line of coefficients, as they lie. Returns the misfit. */
double FOR_ISA(line_step)(const sweep *s, size_t band, pair *line);

#endif
