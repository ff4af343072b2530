/* An orthonormal wavelet basis with periodic borders.
 *
 * Along a line x of even length n, one level gives, for k < n/2 and with indices modulo n,
 *
 *     approximation[k] = sum over j of low[j]  x[2k + j - (taps/2 - 1)]
 *     detail[k]        = sum over j of high[j] x[2k + j - (taps/2 - 1)]
 *
 * in the first and second half of the line. Each level does that down the columns and along the
 * rows of the last level's approximation; a signal has only its row. In this layout, Mallat's, the
 * coefficient at (i, j) is the parent of those at (2i + {0, 1}, 2j + {0, 1}). */
#ifndef MPEM_CORE_WAVELET_H
#define MPEM_CORE_WAVELET_H

#include "core/canvas.h"

enum {
    WAVELET_MOST_TAPS = 16,
    TILE_LEVELS = 4,
    TILE_SIDE = 1 << TILE_LEVELS /* one approximation coefficient and three whole Haar trees */
};

typedef struct wavelet {
    int levels;
    int taps; /* 0 for the identity, which has trees but no transform */
    float low[WAVELET_MOST_TAPS], high[WAVELET_MOST_TAPS];
} wavelet;

SHARED bool wavelet_fits_tiles(const wavelet *w, const canvas *c)
{
    return w->taps == 2 && w->levels == TILE_LEVELS && !c->signal;
}

/* The size of the approximation that is left after `level` levels. */
SHARED size_t rows_at(const canvas *c, int level)
{
    return c->signal ? 1 : c->padded_rows >> level;
}

SHARED size_t cols_at(const canvas *c, int level)
{
    return c->padded_cols >> level;
}

#endif
