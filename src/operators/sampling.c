/* Which entries of a transform were measured, from a mask or from a list of positions. */
#include "operators/kinds.h"

#include "core/error.h"

#include <inttypes.h>
#include <stdlib.h>

static mpem_status from_mask(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    const size_t pixels = op->rows * op->cols;
    size_t count = 0;
    for (size_t i = 0; i < pixels; i++)
        count += spec->mask[i] != 0;
    if (!count)
        return REFUSE(error, "the mask is empty: nothing was measured");
    if (spec->count && spec->count != count)
        return REFUSE(error, "the mask has %zu entries set, but count is %zu", count, spec->count);

    uint32_t *position = TAKE(&op->memory, count + 1, uint32_t);
    if (!position)
        return OUT_OF_MEMORY(error);
    /* With no branch, since random masks defeat prediction: hence the spare element. */
    for (size_t i = 0, j = 0; i < pixels; i++) {
        position[j] = (uint32_t)i;
        j += spec->mask[i] != 0;
    }
    op->sampling = (sampling){.samples = count, .distinct = count, .position = position};
    return MPEM_OK;
}

/* A counting sort of y's values by measurement. `number` has each position's, plus one. */
static void group_repeats(sampling *s, const int64_t *index, const uint32_t *number)
{
    for (size_t k = 0; k < s->samples; k++)
        s->first[number[index[k]] - 1]++;
    for (size_t j = 0; j < s->distinct; j++)
        s->first[j + 1] += s->first[j];
    for (size_t k = s->samples; k-- > 0;)
        s->source[--s->first[number[index[k]] - 1]] = (uint32_t)k;
}

static mpem_status from_index(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    const size_t pixels = op->rows * op->cols;
    if (!spec->count)
        return REFUSE(error, "the index is empty: nothing was measured");
    for (size_t k = 0; k < spec->count; k++)
        if (spec->index[k] < 0 || (uint64_t)spec->index[k] >= pixels)
            return REFUSE(error,
                          "index[%zu] is %" PRId64 ", but positions in an image of %zux%zu run "
                          "from 0 to %zu",
                          k, spec->index[k], op->rows, op->cols, pixels - 1);

    sampling *s = &op->sampling;
    s->samples = spec->count;
    s->position = TAKE(&op->memory, smaller(s->samples, pixels), uint32_t);
    uint32_t *number = s->position ? calloc(pixels, sizeof *number) : NULL;
    if (!number)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < s->samples; k++) {
        if (!number[spec->index[k]]) {
            s->position[s->distinct++] = (uint32_t)spec->index[k];
            number[spec->index[k]] = (uint32_t)s->distinct;
        }
    }
    if (s->distinct < s->samples) {
        s->first = TAKE(&op->memory, s->distinct + 1, uint32_t);
        s->source = TAKE(&op->memory, s->samples, uint32_t);
        if (s->first && s->source)
            group_repeats(s, spec->index, number);
    }
    free(number);
    return op->memory.failed ? OUT_OF_MEMORY(error) : MPEM_OK;
}

mpem_status build_sampling(mpem_operator *op, const mpem_operator_spec *spec, mpem_error *error)
{
    if (!spec->mask == !spec->index)
        return REFUSE(error, "the %s operator needs a mask or an index%s", op->kind,
                      spec->mask ? ", not both" : "");
    op->orthonormal_rows = true;
    return (spec->mask ? from_mask : from_index)(op, spec, error);
}
