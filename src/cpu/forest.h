/* The CPU's part of the forest method: core/forest_stages.h says what each stage does. */
#ifndef MPEM_CPU_FOREST_H
#define MPEM_CPU_FOREST_H

#include "core/forest_stages.h"
#include "cpu/cpu.h"
#include "cpu/transform.h"

/* Room for the denoiser to work on one item. */
typedef struct denoiser_scratch {
    float *noisy, *total; /* images with a border of HAAR_SIDE all round */
    size_t stride, plane;
    float *weights[MOST_TILINGS]; /* by tile */
    tree_tally *tallies;          /* by run */
} denoiser_scratch;

struct forest_scratch {
    denoiser_scratch denoiser;
    struct transform cosine; /* of the whole image, for smoothing */
    transform_scratch cosine_scratch;
    float *gains; /* laid out as its coefficients */
};

extern const forest_stages cpu_forest;

/* Frees what the context's arena does not own. NULL is harmless. */
void forest_scratch_destroy(struct forest_scratch *scratch);

/* forest_denoise.c */
denoiser_scratch denoiser_scratch_for(const canvas *c, arena *memory);
void cpu_denoise(batch on, const denoising *d);

#endif
