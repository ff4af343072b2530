/* A subset of the pixels. */
#include "operators/kinds.h"

mpem_status build_pixels(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    op->family = FAMILY_PIXELS;
    return build_sampling(op, spec, error);
}
