/* Hadamard patterns, numbered by their row in Sylvester's matrix or by their sequency.
 *
 * Sylvester's matrix over the row-major pixels is the product of one down the columns and one
 * along the rows, so both kinds are the same 2-D transform, and differ only in their positions. */
#include "operators/kinds.h"

#include "core/error.h"

mpem_status build_hadamard(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    if (!is_power_of_two(op->rows) || !is_power_of_two(op->cols))
        return REFUSE(error, "the %s operator needs sides that are powers of two, not %zux%zu",
                      op->kind, op->rows, op->cols);
    op->family = FAMILY_HADAMARD;
    return build_sampling(op, spec, error);
}

/* The row of Sylvester's matrix of order n that changes sign `sequency` times: the Gray code of
 * the sequency, with its bits reversed. */
static size_t sylvester_row(size_t sequency, size_t n)
{
    size_t row = 0;
    for (size_t gray = sequency ^ sequency >> 1; n > 1; n /= 2, gray /= 2)
        row = 2 * row + gray % 2;
    return row;
}

mpem_status build_walsh(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    const mpem_status status = build_hadamard(op, spec, error);
    for (size_t j = 0; !status && j < op->sampling.distinct; j++) {
        uint32_t *position = &op->sampling.position[j];
        *position = (uint32_t)(sylvester_row(*position / op->cols, op->rows) * op->cols +
                               sylvester_row(*position % op->cols, op->cols));
    }
    return status;
}
