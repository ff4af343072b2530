/* The plain M step, for trees of any depth over images and signals. */
#include "cpu/trees.h"

/* A level's nodes surround the coarser levels, which fill the top left corner. */
static size_t first_col(const tree_pass *t, int level, size_t row)
{
    const bool beside_corner = level < t->levels && row < rows_at(t->canvas, level + 1);
    return beside_corner ? cols_at(t->canvas, level + 1) : 0;
}

void trees_pass_up(const tree_pass *t, int level, size_t row)
{
    const canvas *c = t->canvas;
    const tree_rule rule = *t->rule;
    const size_t first = first_col(t, level, row), end = cols_at(c, level);
    float *odds = t->states + row * c->stride; /* |z|^2, to begin with */
    for (int part = 0; part < c->parts; part++) {
        const size_t at = part * c->plane + row * c->stride;
        for (size_t col = first; col < end; col++) {
            const float z = t->s[at + col] + t->step[at + col];
            odds[col] = z * z + (part ? odds[col] : 0);
        }
    }
    if (level == 0) {
        for (size_t col = first; col < end; col++)
            odds[col] = leaf_odds(&rule, odds[col]);
        return;
    }
    const float *upper = t->states + 2 * row * c->stride, *lower = upper + c->stride;
    for (size_t col = first; col < end; col++) {
        float messages =
            upward_message(&rule, upper[2 * col]) + upward_message(&rule, upper[2 * col + 1]);
        if (!c->signal)
            messages +=
                upward_message(&rule, lower[2 * col]) + upward_message(&rule, lower[2 * col + 1]);
        odds[col] = parent_odds(&rule, odds[col], messages);
    }
}

static void decide_states(const tree_pass *t, int level, size_t row, double *tally)
{
    const tree_rule rule = *t->rule;
    const size_t first = first_col(t, level, row), end = cols_at(t->canvas, level);
    const bool roots = level == t->levels - 1;
    const float *parents = t->states + row / 2 * t->canvas->stride;
    float *states = t->states + row * t->canvas->stride;
    size_t large = 0, under_large = 0;
    for (size_t col = first; col < end; col++) {
        const bool parent = !roots && parents[col / 2] != 0;
        const bool state =
            roots ? root_is_large(&rule, states[col]) : child_is_large(&rule, states[col], parent);
        states[col] = state;
        large += state;
        under_large += state & parent;
    }
    tally[TALLY_LARGE_PARENTS] += level > 0 ? (double)large : 0;
    tally[TALLY_LARGE_UNDER_LARGE] += (double)under_large;
    tally[roots ? TALLY_LARGE_ROOTS : TALLY_LARGE_UNDER_SMALL] += (double)(large - under_large);
}

void trees_pass_down(const tree_pass *t, int level, size_t row, double *tally)
{
    const canvas *c = t->canvas;
    const tree_rule rule = *t->rule;
    const size_t first = first_col(t, level, row), end = cols_at(c, level);
    float *states = t->states + row * c->stride;
    if (level < t->levels)
        decide_states(t, level, row, tally);
    for (size_t col = first; level == t->levels && col < end; col++)
        states[col] = 1;

    double change = 0, energy = 0, penalty = 0;
    for (int part = 0; part < c->parts; part++) {
        float *s = t->s + part * c->plane + row * c->stride;
        const float *step = t->step + part * c->plane + row * c->stride;
#pragma omp simd reduction(+ : change, energy, penalty)
        for (size_t col = first; col < end; col++) {
            const float shrunk = (s[col] + step[col]) * state_gain(&rule, states[col] != 0);
            change += (shrunk - s[col]) * (shrunk - s[col]);
            energy += shrunk * shrunk;
            penalty += shrunk * shrunk * state_precision(&rule, states[col] != 0);
            s[col] = shrunk;
        }
    }
    tally[TALLY_CHANGE] += change;
    tally[TALLY_ENERGY] += energy;
    tally[TALLY_PENALTY] += penalty;
}
