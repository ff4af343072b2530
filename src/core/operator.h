/* A sensing operator as back ends see it: validated arrays in host memory, never changed. */
#ifndef MPEM_CORE_OPERATOR_H
#define MPEM_CORE_OPERATOR_H

#include "core/memory.h"

#include <mpem/mpem.h>

/* Several of the users' kinds share a family: what tells them apart is settled in the arrays. */
typedef enum operator_family {
    FAMILY_COSINE,   /* signs, then the orthonormal 2-D DCT-II */
    FAMILY_HADAMARD, /* the orthonormal 2-D Hadamard transform, in Sylvester's order */
    FAMILY_FOURIER,  /* coil maps, then the orthonormal 2-D DFT with no shift on either side */
    FAMILY_PIXELS,
    FAMILY_MATRIX,
    FAMILY_CALLBACK,
    FAMILY_COUNT
} operator_family;

/* Which values of the caller's y, for one coil, make up each distinct measurement. */
typedef struct sampling {
    size_t samples;  /* values in y */
    size_t distinct; /* measurements, once repeats are merged */
    /* (distinct) Row-major places in the transform. NULL for matrices and callbacks. */
    uint32_t *position;
    /* Measurement j is the mean of y[source[k]] for first[j] <= k < first[j + 1]. Without repeats
     * both are NULL, and it is y[j]. */
    uint32_t *first, *source;
    /* (distinct), complex, of modulus 1, or NULL. The measurement is y times this: it stands in
     * for the shift that centres the image under the DFT. */
    float *phase;
} sampling;

/* One real matrix that acts on each block of the image; `dense` is a single block.
 *
 * Lay an image out as [block][part][row-major pixel], and its measurements as
 * [block][part][pattern]. The matrix then maps each run of `width` floats to a run of `height`.
 * Real patterns take one part at a time. Complex ones, P + iQ, take both at once as [P -Q; Q P], or
 * [P; Q] on a real image. */
typedef struct block_matrix {
    size_t block_rows, block_cols;
    size_t blocks, patterns;
    size_t height, width;
    float *entries; /* row-major */
} block_matrix;

struct mpem_operator {
    const char *kind;
    operator_family family;
    size_t rows, cols; /* a signal has one row */
    bool signal;

    int image_parts; /* 1 if real, 2 if complex */
    int y_parts;     /* in the caller's y */
    /* In the measurements that are kept. It is less than y_parts only if a real operator meets a
     * real image and complex data, whose imaginary parts are then dropped, and come back as zero.
     */
    int data_parts;

    /* Back ends apply the caller's operator divided by this, which keeps float32 in range. */
    double unit;
    bool orthonormal_rows; /* after that division */

    struct sampling sampling;
    size_t coils;  /* at least 1; y is (coils, samples) */
    int8_t *signs; /* cosine: (rows, cols) */
    float *maps;   /* fourier: (coils, 2, rows, cols), a plane a part; or NULL */
    block_matrix matrix;
    mpem_apply_fn forward, adjoint; /* callback: not yet divided by `unit` */
    void *user;

    arena memory; /* owns the arrays */
};

SHARED size_t operator_y_floats(const struct mpem_operator *op)
{
    return op->coils * op->sampling.samples * op->y_parts;
}

SHARED size_t operator_image_floats(const struct mpem_operator *op)
{
    return op->rows * op->cols * op->image_parts;
}

/* The number of real equations in y = Ax. */
SHARED size_t operator_equations(const struct mpem_operator *op)
{
    return op->coils * op->sampling.distinct * op->data_parts;
}

#endif
