/* The kinds of operator. Each checks its arrays in the caller's spec, and fills in the rest of an
 * operator whose size and parts are already set. */
#ifndef MPEM_OPERATORS_KINDS_H
#define MPEM_OPERATORS_KINDS_H

#include "core/operator.h"

typedef mpem_status operator_builder(mpem_operator *op, const mpem_operator_spec *spec,
                                     mpem_error *error);

operator_builder build_srm, build_walsh, build_hadamard, build_fourier, build_pixels;
operator_builder build_dense, build_blocks, build_callback;

/* For the kinds that keep some entries of an orthonormal transform: reads `mask` or `index`. */
operator_builder build_sampling;

/* The most values that one item's y, or one image, may have: positions are 32 bits. */
#define MOST_VALUES ((size_t)1 << 30)

#endif
