/* MP-EM's fused M step. Each lane takes one 16 x 16 tile, and so walks its three Haar trees with no
 * shuffles; the arithmetic is that of core/max_product.h.
 *
 * A quad is a 2 x 2 square at some level, which Haar's butterfly turns into a sum and three
 * details, one for each tree. Quads are numbered as in a heap, along the Z curve: 0 covers the
 * tile, and the children of q are 4q + 1 to 4q + 4. */
#include "core/wavelet.h"
#include "cpu/vector/install.h"

enum {
    TREES = 3,
    PIXELS = TILE_SIDE * TILE_SIDE,
    QUADS = (PIXELS - 1) / TREES,
    PARENTS = (QUADS - 1) / 4, /* quads that have children */
    TWIGS = PIXELS / 16,       /* of those, the last: their children are leaves */
};

typedef struct tile_trees {
    /* [part][q] is the sum of quad q, and the pixels follow as if they were one more level. */
    vec sums[2][QUADS + PIXELS];
    vec details[2][QUADS][TREES];
    vec odds[PARENTS][TREES];
    ivec large[PARENTS][TREES];
} tile_trees;

typedef struct lane_tally {
    vec penalty[TREES];
    ivec roots, parents, children, under_large; /* large ones, as sums of masks: negative */
} lane_tally;

/* Spreads the bits of a row or column number, to interleave them. */
INLINE size_t z_order(size_t i)
{
    return (i & 1) | (i & 2) << 1 | (i & 4) << 2 | (i & 8) << 3;
}

static void gather(vec *pixels, const size_t *corner, const float *x, const float *step,
                   size_t stride)
{
    for (size_t row = 0; row < TILE_SIDE; row++) {
        for (size_t col = 0; col < TILE_SIDE; col += LANES) {
            vec v[LANES], *to = pixels + 2 * z_order(row) + z_order(col);
            const size_t at = row * stride + col;
            UNROLL
            for (size_t i = 0; i < LANES; i++)
                v[i] = load(x + at + corner[i]) + load(step + at + corner[i]);
            transpose(v);
            UNROLL
            for (size_t i = 0; i < LANES; i++)
                to[z_order(i)] = v[i];
        }
    }
}

INLINE void scatter(const vec *pixels, const size_t *corner, size_t count, float *x, size_t stride,
                    double *tally)
{
    vec change[2] = {{0}}, energy[2] = {{0}};
    for (size_t row = 0; row < TILE_SIDE; row++) {
        for (size_t col = 0; col < TILE_SIDE; col += LANES) {
            const vec *from = pixels + 2 * z_order(row) + z_order(col);
            vec v[LANES];
            UNROLL
            for (size_t i = 0; i < LANES; i++)
                v[i] = from[z_order(i)];
            transpose(v);
            UNROLL
            for (size_t i = 0; i < LANES; i++) {
                if (i >= count)
                    break;
                float *to = x + row * stride + col + corner[i];
                const vec moved = v[i] - load(to);
                change[i % 2] += moved * moved;
                energy[i % 2] += v[i] * v[i];
                store(to, v[i]);
            }
        }
    }
    tally[TALLY_CHANGE] += sum_lanes(change[0] + change[1], LANES);
    tally[TALLY_ENERGY] += sum_lanes(energy[0] + energy[1], LANES);
}

/* Orthonormal, and its own inverse. */
INLINE void haar(vec out[4], vec a, vec b, vec c, vec d)
{
    const vec upper = (a + b) * 0.5f, lower = c + d, upper_step = (a - b) * 0.5f,
              lower_step = c - d;
    out[0] = upper + 0.5f * lower;
    out[1] = upper_step + 0.5f * lower_step;
    out[2] = upper - 0.5f * lower;
    out[3] = upper_step - 0.5f * lower_step;
}

/* Transforms quad q, and gives each detail's energy plus the bias. */
INLINE void split(tile_trees *f, int parts, size_t q, float bias, vec odds[TREES])
{
    UNROLL
    for (int part = 0; part < parts; part++) {
        const vec *in = &f->sums[part][4 * q + 1];
        vec out[4];
        haar(out, in[0], in[1], in[2], in[3]);
        f->sums[part][q] = out[0];
        UNROLL
        for (int t = 0; t < TREES; t++) {
            f->details[part][q][t] = out[t + 1];
            odds[t] = out[t + 1] * out[t + 1] + (part ? odds[t] : splat(bias));
        }
    }
}

/* Finds the odds of parent q's nodes. Leaves' odds are not kept: they are cheaper to redo. */
INLINE void pass_up(tile_trees *f, int parts, const tree_rule *rule, size_t q, bool twig)
{
    vec messages[TREES], odds[TREES];
    UNROLL
    for (size_t k = 0; k < 4; k++) {
        if (twig)
            split(f, parts, 4 * q + 1 + k, rule->leaf_bias, odds);
        UNROLL
        for (int t = 0; t < TREES; t++) {
            const vec own = twig ? odds[t] : f->odds[4 * q + 1 + k][t];
            const vec message = minimum(maximum(own, splat(rule->lowest)), splat(rule->highest));
            messages[t] = k ? messages[t] + message : message;
        }
    }
    split(f, parts, q, rule->parent_bias, odds);
    UNROLL
    for (int t = 0; t < TREES; t++)
        f->odds[q][t] = odds[t] + rule->sign * messages[t];
}

/* Shrinks quad q's details by their states, and transforms it back. */
INLINE void merge(tile_trees *f, int parts, const tree_rule *rule, size_t q,
                  const ivec large[TREES], lane_tally *sums)
{
    UNROLL
    for (int part = 0; part < parts; part++) {
        vec s[TREES];
        UNROLL
        for (int t = 0; t < TREES; t++) {
            s[t] = f->details[part][q][t] *
                   choose(large[t], splat(rule->gain_large), splat(rule->gain_small));
            sums->penalty[t] +=
                s[t] * s[t] *
                choose(large[t], splat(rule->precision_large), splat(rule->precision_small));
        }
        haar(&f->sums[part][4 * q + 1], f->sums[part][q], s[0], s[1], s[2]);
    }
}

INLINE vec leaf_odds_of(const tile_trees *f, int parts, const tree_rule *rule, size_t q, int t)
{
    vec odds = splat(rule->leaf_bias);
    UNROLL
    for (int part = 0; part < parts; part++)
        odds += f->details[part][q][t] * f->details[part][q][t];
    return odds;
}

/* Decides the states of parent q's children, and merges their quads. */
INLINE void pass_down(tile_trees *f, int parts, const tree_rule *rule, size_t q, bool twig,
                      lane_tally *sums)
{
    vec threshold[TREES];
    ivec count[TREES] = {{0}};
    UNROLL
    for (int t = 0; t < TREES; t++)
        threshold[t] = choose(f->large[q][t], splat(rule->threshold_under_large),
                              splat(rule->threshold_under_small));
    for (size_t child = 4 * q + 1; child <= 4 * q + 4; child++) {
        ivec large[TREES];
        UNROLL
        for (int t = 0; t < TREES; t++) {
            large[t] =
                (twig ? leaf_odds_of(f, parts, rule, child, t) : f->odds[child][t]) >= threshold[t];
            count[t] += large[t];
            if (!twig)
                f->large[child][t] = large[t];
        }
        merge(f, parts, rule, child, large, sums);
    }
    UNROLL
    for (int t = 0; t < TREES; t++) {
        sums->parents += f->large[q][t];
        sums->children += count[t];
        sums->under_large += count[t] & f->large[q][t];
    }
}

/* Starts loading a row of the next tiles to the right, while these are bound by arithmetic. */
INLINE void fetch_row(const tile_run *run, size_t first, size_t row)
{
    const size_t at = run->corner[first] + row * run->canvas->stride;
    UNROLL
    for (size_t tile = LANES; tile < (size_t)2 * LANES; tile++) {
        __builtin_prefetch(run->x + at + tile * TILE_SIDE, 0, 2);
        __builtin_prefetch(run->step + at + tile * TILE_SIDE, 0, 2);
    }
}

INLINE void pass_messages(tile_trees *f, int parts, const tile_run *run, size_t first,
                          lane_tally *sums)
{
    const tree_rule rule = *run->rule;
    for (size_t q = PARENTS; q-- > PARENTS - TWIGS;)
        pass_up(f, parts, &rule, q, true);
    for (size_t q = PARENTS - TWIGS; q-- > 0;)
        pass_up(f, parts, &rule, q, false);

    for (int part = 0; part < parts; part++) {
        f->sums[part][0] *= rule.gain_large;
        sums->penalty[0] += f->sums[part][0] * f->sums[part][0] * rule.precision_large;
    }
    for (int t = 0; t < TREES; t++)
        sums->roots += f->large[0][t] = f->odds[0][t] >= rule.root_threshold;
    merge(f, parts, &rule, 0, f->large[0], sums);

    for (size_t q = 0; q < PARENTS - TWIGS; q++)
        pass_down(f, parts, &rule, q, false, sums);
    for (size_t q = PARENTS - TWIGS; q < PARENTS; q++) {
        fetch_row(run, first, q - (PARENTS - TWIGS));
        pass_down(f, parts, &rule, q, true, sums);
    }
}

static double count_lanes(ivec masks, size_t count)
{
    return -sum_lanes(__builtin_convertvector(masks, vec), count);
}

static void solve_trees(tile_trees *f, const tile_run *run, size_t first, size_t count,
                        double *tally)
{
    lane_tally sums = {.roots = {0}};
    if (run->canvas->parts == 1)
        pass_messages(f, 1, run, first, &sums);
    else
        pass_messages(f, 2, run, first, &sums);
    tally[TALLY_PENALTY] += sum_lanes(sums.penalty[0] + sums.penalty[1] + sums.penalty[2], count);
    tally[TALLY_LARGE_ROOTS] += count_lanes(sums.roots, count);
    tally[TALLY_LARGE_PARENTS] += count_lanes(sums.parents, count);
    tally[TALLY_LARGE_UNDER_LARGE] += count_lanes(sums.under_large, count);
    tally[TALLY_LARGE_UNDER_SMALL] += count_lanes(sums.children - sums.under_large, count);
}

static void m_step_tiles(const tile_run *run, double *tally)
{
    const canvas *c = run->canvas;
    tile_trees f;
    for (size_t first = 0; first < run->count; first += LANES) {
        const size_t *corner = run->corner + first, count = smaller(LANES, run->count - first);
        for (int part = 0; part < c->parts; part++)
            gather(f.sums[part] + QUADS, corner, run->x + part * c->plane,
                   run->step + part * c->plane, c->stride);
        solve_trees(&f, run, first, count, tally);
        for (int part = 0; part < c->parts; part++)
            scatter(f.sums[part] + QUADS, corner, count, run->x + part * c->plane, c->stride,
                    tally);
    }
}

void FOR_ISA(install_tiles)(kernels *k)
{
    k->m_step_tiles = m_step_tiles;
}
