/* Element types and shapes. */
#include "io/array.h"

#include <stdio.h>

static const struct {
    const char *name;
    size_t size;
} types[] = {
    [IO_BOOL] = {"bool", 1},
    [IO_UINT8] = {"uint8", 1},
    [IO_INT8] = {"int8", 1},
    [IO_UINT16] = {"uint16", 2},
    [IO_INT16] = {"int16", 2},
    [IO_UINT32] = {"uint32", 4},
    [IO_INT32] = {"int32", 4},
    [IO_UINT64] = {"uint64", 8},
    [IO_INT64] = {"int64", 8},
    [IO_FLOAT32] = {"float32", 4},
    [IO_FLOAT64] = {"float64", 8},
    [IO_COMPLEX64] = {"complex64", 8},
    [IO_COMPLEX128] = {"complex128", 16},
};

size_t io_type_size(io_type type)
{
    return types[type].size;
}

const char *io_type_name(io_type type)
{
    return types[type].name;
}

bool io_type_is_complex(io_type type)
{
    return type == IO_COMPLEX64 || type == IO_COMPLEX128;
}

bool io_type_is_signed(io_type type)
{
    return type == IO_INT8 || type == IO_INT16 || type == IO_INT32 || type == IO_INT64;
}

size_t io_array_count(const io_array *array)
{
    size_t count = 1;
    for (int axis = 0; axis < array->rank; axis++)
        count *= array->shape[axis];
    return count;
}

static io_tuple join(const char *open, const size_t *values, int count, const char *close)
{
    io_tuple tuple;
    size_t used = snprintf(tuple.text, sizeof tuple.text, "%s", open);
    for (int i = 0; i < count; i++)
        used += snprintf(tuple.text + used, sizeof tuple.text - used, "%s%zu", i ? ", " : "",
                         values[i]);
    snprintf(tuple.text + used, sizeof tuple.text - used, "%s", close);
    return tuple;
}

io_tuple io_shape_text(const io_array *array)
{
    return join("(", array->shape, array->rank, array->rank == 1 ? ",)" : ")");
}

io_tuple io_position_text(const io_array *array, size_t element)
{
    size_t position[IO_MAX_RANK] = {0};
    for (int axis = array->rank - 1; axis >= 0 && array->shape[axis]; axis--) {
        position[axis] = element % array->shape[axis];
        element /= array->shape[axis];
    }
    return join("[", position, array->rank ? array->rank : 1, "]");
}
