/* Sum-product on the forest's trees, node by node: the arithmetic of every back end.
 *
 * Upward, from the leaves:
 *
 *     below   = likelihood(energy), for a leaf
 *             = normalised(likelihood(energy) * its four children's messages), for the others
 *     message = message_up(its level's transition, below)
 *
 * Downward, from the roots, whose parent's posterior is root_parent():
 *
 *     above     = without(its parent's posterior, message)
 *     posterior = posterior_of(its level's transition, above, below)
 *
 * The coefficient is then multiplied by its shrinkage, and its slope goes to the tile's weight. */
#ifndef MPEM_CORE_SUM_PRODUCT_H
#define MPEM_CORE_SUM_PRODUCT_H

#include "core/lane.h"
#include "core/tree_model.h"

#define LEAST_LOG2_LIKELIHOOD (-39.0f)

typedef struct belief {
    lane of[STATES];
} belief;

LANEWISE belief likelihood(const node_rule *rule, lane energy)
{
    belief b;
    UNROLL
    for (int s = 0; s < WIDEST; s++)
        b.of[s] = lane_exp2(rule->bias[s] + rule->slope[s] * energy, LEAST_LOG2_LIKELIHOOD);
    b.of[WIDEST] = lane_of(1);
    return b;
}

LANEWISE belief joined(belief a, belief b)
{
    UNROLL
    for (int s = 0; s < STATES; s++)
        a.of[s] *= b.of[s];
    return a;
}

LANEWISE belief without(belief a, belief b)
{
    UNROLL
    for (int s = 0; s < STATES; s++)
        a.of[s] /= b.of[s];
    return a;
}

LANEWISE belief normalised(belief b)
{
    lane sum = b.of[0];
    UNROLL
    for (int s = 1; s < STATES; s++)
        sum += b.of[s];
    const lane share = 1.0f / sum;
    UNROLL
    for (int s = 0; s < STATES; s++)
        b.of[s] *= share;
    return b;
}

/* The sum over states of b times `values`. */
LANEWISE lane expectation(belief b, const float values[STATES])
{
    lane sum = values[WIDEST] * b.of[WIDEST];
    UNROLL
    for (int s = 0; s < WIDEST; s++)
        sum += values[s] * b.of[s];
    return sum;
}

LANEWISE belief message_up(const transition *t, belief below)
{
    belief message;
    UNROLL
    for (int parent = 0; parent < STATES; parent++)
        message.of[parent] = expectation(below, t->to[parent]);
    return message;
}

LANEWISE belief root_parent(void)
{
    belief b;
    UNROLL
    for (int s = 0; s < STATES; s++)
        b.of[s] = lane_of(s == 0);
    return b;
}

LANEWISE belief posterior_of(const transition *t, belief above, belief below)
{
    UNROLL
    for (int s = 0; s < STATES; s++) {
        lane prior = t->to[0][s] * above.of[0];
        UNROLL
        for (int parent = 1; parent < STATES; parent++)
            prior += t->to[parent][s] * above.of[parent];
        below.of[s] *= prior;
    }
    return below;
}

typedef struct shrinkage {
    lane gain;  /* the posterior mean over the coefficient */
    lane slope; /* the posterior mean's derivative in the coefficient, averaged over the parts */
} shrinkage;

/* `precision` is the model's. */
LANEWISE shrinkage shrinkage_of(const node_rule *rule, belief posterior, lane energy,
                                float precision)
{
    const lane gain = expectation(posterior, rule->gain);
    /* The gain's variance. Rounding can take it below zero, which a huge energy would magnify. */
    const lane spread = lane_abs(expectation(posterior, rule->gain_squared) - gain * gain);
    const shrinkage result = {gain, gain + spread * energy * precision};
    return result;
}

/* Tiles that the trees explain sparsely are trusted more: (mean slope)^-1.5. `slopes` is the sum
 * over the nodes of the three trees; the tile's mean is kept whole, and so has a slope of 1. */
LANEWISE lane tile_weight(tile_basis basis, lane slopes)
{
    const lane mean = (slopes + 1.0f) / (float)(side_of(basis) * side_of(basis));
    return 1.0f / (mean * lane_sqrt(mean));
}

#endif
