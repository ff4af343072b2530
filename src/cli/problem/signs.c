/* Brings the signs of the srm operator to what the library takes: a byte of 1 or -1 a pixel. */
#include "cli/problem/axes.h"
#include "cli/problem/steps.h"
#include "io/convert.h"

enum { CHUNK = 4096 };

/* A picture has no negative values, so there black stands for -1 and white for +1. */
static io_status copy_signs(const io_array *stored, int8_t *signs, io_error *error)
{
    bool is_picture = stored->black == 0 && stored->white > 0;
    float minus = is_picture ? 0 : -1, plus = is_picture ? (float)stored->white : 1;
    size_t total = io_array_count(stored);
    for (size_t first = 0; first < total; first += CHUNK) {
        float values[CHUNK];
        size_t count = total - first < CHUNK ? total - first : CHUNK;
        io_status status = io_copy_as(stored, first, count, IO_FLOAT32, values, error);
        if (status)
            return status;
        for (size_t i = 0; i < count; i++)
            signs[first + i] = (int8_t)((values[i] == plus) - (values[i] == minus));
        for (size_t i = 0; i < count; i++)
            if (!signs[first + i])
                return io_refuse(error, "%s holds %g at %s, but every sign must be %g or %g",
                                 stored->name, values[i], io_position_text(stored, first + i).text,
                                 plus, minus);
    }
    return IO_OK;
}

outcome signs_arrange(problem *self)
{
    io_array stored = self->signs;
    if (!is_present(&stored))
        return OUTCOME_DONE;
    if (!covers_image(&stored, self->shape))
        return refuse("%s has shape %s, but the image is %s, and each pixel needs a sign",
                      stored.name, io_shape_text(&stored).text, shape_text(self->shape).text);

    self->signs = shape_layout(IO_INT8, 0, self->shape, 0);
    snprintf(self->signs.name, sizeof self->signs.name, "%s", stored.name);
    io_error error;
    io_status status = io_array_allocate(&self->signs, &error);
    if (!status)
        status = copy_signs(&stored, self->signs.data, &error);
    io_array_destroy(&stored);
    return outcome_of_io(status, &error);
}
