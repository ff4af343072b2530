/* core/lane.h for vectors, with a tile in each lane, and the way between an image and the lanes.
 * It comes before any other header that uses lanes. */
#ifndef MPEM_CPU_VECTOR_FOREST_LANE_H
#define MPEM_CPU_VECTOR_FOREST_LANE_H

#include "cpu/vector/simd.h"

#define LANE_IS_VECTOR
#include "core/lane.h"

typedef float lane __attribute__((vector_size(4 * LANES)));
typedef uint32_t lane_bits __attribute__((vector_size(4 * LANES)));
typedef float four_floats __attribute__((vector_size(16), aligned(4), may_alias));

LANEWISE lane lane_of(float value)
{
    return splat(value);
}

/* Adding 1.5 * 2^23 rounds x to a whole number, which is left in the low bits and moved into the
 * exponent. A minimax cubic gives 2 to the power of the rest, within 8e-5. */
LANEWISE lane lane_exp2(lane x, float least)
{
    x = maximum(x, splat(least));
    const lane rounded = x + 0x1.8p23f, rest = x - (rounded - 0x1.8p23f);
    const lane power =
        0.99992807f + rest * (0.69326099f + rest * (0.24261112f + rest * 0.05517167f));
    return (lane)((lane_bits)power + ((lane_bits)rounded << 23));
}

LANEWISE lane lane_sqrt(lane x)
{
    for (int k = 0; k < LANES; k++)
        x[k] = sqrtf(x[k]);
    return x;
}

/* Where each lane's tile lies in a plane. */
typedef struct places {
    size_t stride;
    size_t corner[LANES];
} places;

/* Four floats from each of the tiles `first`, `first` + 4, and so on. */
LANEWISE vec load_fours(const float *from, const places *at, int first)
{
    const size_t *corner = at->corner + first;
#if defined(NATIVE) && LANES == 16
    __m512 v = _mm512_castps128_ps512(_mm_loadu_ps(from + corner[0]));
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from + corner[4]), 1);
    v = _mm512_insertf32x4(v, _mm_loadu_ps(from + corner[8]), 2);
    return _mm512_insertf32x4(v, _mm_loadu_ps(from + corner[12]), 3);
#elif defined(NATIVE) && LANES == 8
    return _mm256_loadu2_m128(from + corner[4], from + corner[0]);
#else
    float fours[LANES];
    for (int k = 0; k < LANES; k += 4)
        memcpy(fours + k, from + corner[k], sizeof(four_floats));
    return load(fours);
#endif
}

/* Pixels (i, j) to (i, j + 3) of every tile. */
LANEWISE void gather_four(lane pixels[4], const float *plane, const places *at, int i, int j)
{
    vec v[4];
    UNROLL
    for (int k = 0; k < 4; k++)
        v[k] = load_fours(plane + i * at->stride + j, at, k);
    transpose_fours(v);
    UNROLL
    for (int k = 0; k < 4; k++)
        pixels[k] = v[k];
}

/* Adds to the same pixels, one tile after another, so lanes may name the same tile. */
LANEWISE void scatter_four(float *plane, const places *at, int i, int j, const lane pixels[4])
{
    union {
        vec whole[4];
        four_floats fours[4][LANES / 4];
    } v = {{pixels[0], pixels[1], pixels[2], pixels[3]}};
    transpose_fours(v.whole);
    UNROLL
    for (int k = 0; k < LANES; k++)
        *(four_floats *)(plane + i * at->stride + j + at->corner[k]) += v.fours[k % 4][k / 4];
}

#endif
