/* Seeded random numbers for simulated instruments and the generated scene. */
#ifndef MPEM_CLI_RANDOM_H
#define MPEM_CLI_RANDOM_H

#include <math.h>
#include <stdint.h>

/* SplitMix64, by Steele, Lea and Flood. The state starts as the seed. */
static inline uint64_t random_bits(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
    return bits ^ (bits >> 31);
}

/* Between 0 and 1, and never either. */
static inline double random_uniform(uint64_t *state)
{
    return ((double)(random_bits(state) >> 12) + 0.5) * 0x1p-52;
}

/* Standard normal, by the Box-Muller transform. */
static inline double random_normal(uint64_t *state)
{
    double radius = sqrt(-2 * log(random_uniform(state)));
    return radius * cos(2 * M_PI * random_uniform(state));
}

#endif
