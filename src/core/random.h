/* Seeded random numbers, the same on every machine: Steele, Lea and Flood's SplitMix64. */
#ifndef MPEM_CORE_RANDOM_H
#define MPEM_CORE_RANDOM_H

#include "core/shared.h"

static inline uint64_t random_bits(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    return z ^ z >> 31;
}

/* Uniform values of mean 0 and variance 1. */
static inline void random_fill(uint64_t seed, float *values, size_t count)
{
    const float step = 1.7320508f / 0x1p31f;
    for (size_t i = 0; i < count; i++)
        values[i] = (float)(int32_t)(random_bits(&seed) >> 32) * step;
}

#endif
