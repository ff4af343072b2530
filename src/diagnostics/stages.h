/* One table of the back end's stages, which serves both checking and timing. */
#ifndef MPEM_DIAGNOSTICS_STAGES_H
#define MPEM_DIAGNOSTICS_STAGES_H

#include "diagnostics/rig.h"

enum {
    STAGES_OPERATOR = 1 << 0, /* all that depend on the operator, loads and stores among them */
    STAGES_VECTORS = 1 << 1,
    STAGES_WAVELETS = 1 << 2,
    STAGES_FOREST = 1 << 3
};

enum {
    TIMED = 1 << 0,        /* it takes a share of a solve worth knowing, and can be repeated */
    SPOILS_SPARE = 1 << 1, /* rig.spare is its scratch */
    NEEDS_TAPS = 1 << 2,   /* a wavelet that is not the identity */
    NEEDS_TILES = 1 << 3,  /* wavelet_fits_tiles */
    APPROXIMATES = 1 << 4, /* vector kernels use a short polynomial for exp2 */
    SKIPS_NONE = 1 << 5,   /* it takes no batch.skip */
    NEEDS_REAL = 1 << 6,   /* an image of one part */
    ONLY_IN_EM = 1 << 7    /* so it is not timed for other methods */
};

/* A stage may have several entries, one for each way of calling it. */
typedef struct stage {
    const char *name;
    unsigned group, traits;
    void (*run)(rig *r, batch on);
    void (*prepare)(rig *r); /* optional: after rig_fill */
} stage;

/* Ends with a stage of no name. */
extern const stage stages[];

bool stage_applies(const stage *s, unsigned groups, const rig *r);

#endif
