/* One item's trip through an operator: there, back, or both. */
#ifndef MPEM_CPU_PASS_H
#define MPEM_CPU_PASS_H

typedef enum pass_way {
    PASS_FORWARD, /* data = A(x - offset) */
    PASS_ADJOINT, /* out = gain A* y */
    PASS_PROJECT, /* out = gain A* r and misfit = |r|^2, for r = y - A(x - offset); y may be NULL */
    PASS_FILTER   /* transforms only: out = gain T*(y . T(x - offset)), with y as the weights */
} pass_way;

typedef struct pass {
    pass_way way;
    const float *x, *y;
    float *data, *out;
    float offset[2]; /* by part */
    float gain;
    double misfit;
} pass;

#endif
