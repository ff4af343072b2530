/* The FFT's passes for odd prime factors.
 *
 * Samples j and p - j meet conjugate roots of unity, so a butterfly needs only their sum, against
 * the cosines, and their difference, against the sines; and it gives outputs k and p - k at once.
 */
#include "cpu/vector/line.h"

/* The samples of one butterfly: x[0], x[q], x[2q] and so on. Twiddles may be NULL. */
typedef struct comb {
    pair *x;
    size_t q;
    const float *twiddles;
    bool inverse;
} comb;

/* Twiddles follow a butterfly going forward, and precede it going back. */
INLINE pair take(comb c, size_t r)
{
    if (!c.twiddles || !c.inverse)
        return c.x[r * c.q];
    return conjugate_product(c.x[r * c.q], splat(c.twiddles[2 * r - 2]),
                             splat(c.twiddles[2 * r - 1]));
}

INLINE void give(comb c, size_t r, pair v)
{
    if (c.twiddles && !c.inverse)
        v = product(v, splat(c.twiddles[2 * r - 2]), splat(c.twiddles[2 * r - 1]));
    c.x[r * c.q] = v;
}

INLINE pair plus_times(pair a, float weight, pair b)
{
    return (pair){a.re + weight * b.re, a.im + weight * b.im};
}

/* Outputs k and p - k, for `count` values of k at once: two keep eight sums in flight. */
INLINE void outputs(comb c, size_t p, const float *roots, const pair *folded, size_t k,
                    size_t count)
{
    pair even[2] = {folded[0], folded[0]}, odd[2] = {{{0}, {0}}, {{0}, {0}}};
    size_t turn[2] = {0}; /* j k, modulo p */
    for (size_t j = 1; j <= p / 2; j++) {
        UNROLL
        for (size_t i = 0; i < count; i++) {
            turn[i] += k + i;
            turn[i] -= turn[i] >= p ? p : 0;
            even[i] = plus_times(even[i], roots[2 * turn[i]], folded[j]);
            odd[i] = plus_times(odd[i], roots[2 * turn[i] + 1], folded[p - j]);
        }
    }
    UNROLL
    for (size_t i = 0; i < count; i++) {
        give(c, c.inverse ? p - k - i : k + i, plus_i(even[i], odd[i]));
        give(c, c.inverse ? k + i : p - k - i, minus_i(even[i], odd[i]));
    }
}

INLINE void butterfly(comb c, size_t p, const float *roots, pair *folded)
{
    pair total = folded[0] = c.x[0];
    for (size_t j = 1; j <= p / 2; j++) {
        const pair a = take(c, j), b = take(c, p - j);
        folded[j] = plus(a, b);
        folded[p - j] = minus(a, b);
        total = plus(total, folded[j]);
    }
    c.x[0] = total;
    for (size_t k = 1; k < p / 2; k += 2)
        outputs(c, p, roots, folded, k, 2);
    if (p / 2 % 2)
        outputs(c, p, roots, folded, p / 2, 1);
}

INLINE void butterflies(odd_pass tables, size_t p, pair *line, size_t n, bool inverse, pair *folded)
{
    const size_t q = tables.span / p;
    for (pair *block = line; block < line + n; block += tables.span)
        for (size_t j = 0; j < q; j++)
            butterfly((comb){block + j, q, j ? tables.twiddles + 2 * j * (p - 1) : NULL, inverse},
                      p, tables.roots, folded);
}

/* The smallest radices get code of their own, which keeps their samples in registers. */
INLINE void any_radix(const odd_pass *p, pair *line, size_t n, bool inverse)
{
    pair few[5], many[LARGEST_RADIX];
    if (p->radix == 3)
        butterflies(*p, 3, line, n, inverse, few);
    else if (p->radix == 5)
        butterflies(*p, 5, line, n, inverse, few);
    else
        butterflies(*p, p->radix, line, n, inverse, many);
}

void FOR_ISA(odd_radix_pass)(const odd_pass *p, pair *line, size_t n, bool inverse)
{
    if (inverse)
        any_radix(p, line, n, true);
    else
        any_radix(p, line, n, false);
}
