/* The structurally random matrix: sign flips, a DCT of the whole image, and a subset. */
#include "operators/kinds.h"

#include "core/error.h"

#include <string.h>

mpem_status build_srm(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    const size_t pixels = op->rows * op->cols;
    if (!spec->signs)
        return REFUSE(error, "the srm operator needs signs");
    for (size_t i = 0; i < pixels; i++)
        if (spec->signs[i] * spec->signs[i] != 1)
            return REFUSE(error, "signs[%zu, %zu] is %d, but signs must be 1 or -1", i / op->cols,
                          i % op->cols, spec->signs[i]);

    op->family = FAMILY_COSINE;
    op->signs = TAKE(&op->memory, pixels, int8_t);
    if (!op->signs)
        return OUT_OF_MEMORY(error);
    memcpy(op->signs, spec->signs, pixels);
    return build_sampling(op, spec, error);
}
