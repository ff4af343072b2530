/* The fused M step, one tile at a time: Haar transform, the level-by-level pass, and back. */
#include "cpu/plain/plain.h"
#include "cpu/trees.h"

#include <string.h>

typedef float tile[TILE_SIDE][TILE_SIDE];

/* One level, on the top left n x n. As a 4 x 4 matrix the butterfly is its own inverse. */
static void haar_level(tile t, int n, bool inverse)
{
    tile in;
    memcpy(in, t, sizeof in);
    const int half = n / 2;
    for (int i = 0; i < half; i++) {
        for (int j = 0; j < half; j++) {
            float v[4];
            for (int k = 0; k < 4; k++)
                v[k] = inverse ? in[i + k / 2 * half][j + k % 2 * half]
                               : in[2 * i + k / 2][2 * j + k % 2];
            const float sums[4] = {v[0] + v[1] + v[2] + v[3], v[0] - v[1] + v[2] - v[3],
                                   v[0] + v[1] - v[2] - v[3], v[0] - v[1] - v[2] + v[3]};
            for (int k = 0; k < 4; k++)
                *(inverse ? &t[2 * i + k / 2][2 * j + k % 2]
                          : &t[i + k / 2 * half][j + k % 2 * half]) = sums[k] / 2;
        }
    }
}

static void analyse(tile t, const float *pixels, size_t stride)
{
    for (int row = 0; row < TILE_SIDE; row++)
        memcpy(t[row], pixels + row * stride, sizeof t[row]);
    for (int n = TILE_SIDE; n > 1; n /= 2)
        haar_level(t, n, false);
}

static void synthesise(float *pixels, size_t stride, tile t)
{
    for (int n = 2; n <= TILE_SIDE; n *= 2)
        haar_level(t, n, true);
    for (int row = 0; row < TILE_SIDE; row++)
        memcpy(pixels + row * stride, t[row], sizeof t[row]);
}

void plain_m_step_tiles(const tile_run *run, double *tally)
{
    const canvas *c = run->canvas;
    const canvas one_tile = {TILE_SIDE,           TILE_SIDE,
                             TILE_SIDE,           TILE_SIDE,
                             .stride = TILE_SIDE, .plane = (size_t)TILE_SIDE * TILE_SIDE,
                             .parts = c->parts};
    tile s[2], step[2], states;
    const tree_pass trees = {&one_tile,  run->rule,     TILE_LEVELS,
                             (float *)s, (float *)step, (float *)states};

    for (const size_t *corner = run->corner; corner < run->corner + run->count; corner++) {
        for (int part = 0; part < c->parts; part++) {
            analyse(s[part], run->x + part * c->plane + *corner, c->stride);
            analyse(step[part], run->step + part * c->plane + *corner, c->stride);
        }
        for (int level = 0; level < TILE_LEVELS; level++)
            for (size_t row = 0; row < rows_at(&one_tile, level); row++)
                trees_pass_up(&trees, level, row);
        for (int level = TILE_LEVELS; level >= 0; level--)
            for (size_t row = 0; row < rows_at(&one_tile, level); row++)
                trees_pass_down(&trees, level, row, tally);
        for (int part = 0; part < c->parts; part++)
            synthesise(run->x + part * c->plane + *corner, c->stride, s[part]);
    }
}
