/* Reverses the axes of an array, tile by tile so that reads and writes both stay in cache. */
#include "io/order.h"

#include <string.h>

#include "io/storage.h"

enum { TILE = 16 };

/* The first axis, contiguous in the source, against the last, contiguous in the target. Steps are
 * in elements. */
typedef struct plane {
    size_t rows, cols, target_row_step, source_col_step;
} plane;

static inline void transpose_sized(char *target, const char *source, plane p, size_t size)
{
    for (size_t top = 0; top < p.rows; top += TILE)
        for (size_t left = 0; left < p.cols; left += TILE)
            for (size_t row = top; row < top + TILE && row < p.rows; row++)
                for (size_t col = left; col < left + TILE && col < p.cols; col++)
                    memcpy(target + (row * p.target_row_step + col) * size,
                           source + (col * p.source_col_step + row) * size, size);
}

/* With a constant size, each memcpy is one move. */
static void transpose(char *target, const char *source, plane p, size_t size)
{
    if (size == 1)
        transpose_sized(target, source, p, 1);
    else if (size == 4)
        transpose_sized(target, source, p, 4);
    else if (size == 8)
        transpose_sized(target, source, p, 8);
    else
        transpose_sized(target, source, p, size);
}

/* `source` is column-major in `shape`, which has at least two axes; `target` is to be row-major. */
static void reverse_axes(char *target, const char *source, const size_t *shape, int rank,
                         size_t count, size_t size)
{
    size_t rows = shape[0], cols = shape[rank - 1], planes = count / rows / cols;
    plane p = {rows, cols, planes * cols, planes * rows};
    for (size_t source_plane = 0; source_plane < planes; source_plane++) {
        size_t target_plane = 0, rest = source_plane;
        for (int axis = 1; axis < rank - 1; axis++) {
            target_plane = target_plane * shape[axis] + rest % shape[axis];
            rest /= shape[axis];
        }
        transpose(target + target_plane * cols * size, source + source_plane * rows * size, p,
                  size);
    }
}

/* Lists the axes longer than 1, which alone decide the layout. */
static int long_axes(const io_array *array, bool backwards, size_t *shape)
{
    int rank = 0;
    for (int i = 0; i < array->rank; i++) {
        size_t length = array->shape[backwards ? array->rank - 1 - i : i];
        if (length > 1)
            shape[rank++] = length;
    }
    return rank;
}

static io_status reorder(const io_array *array, bool backwards, io_array *copy, io_error *error)
{
    *copy = *array;
    copy->storage = NULL;
    io_status status = io_array_allocate(copy, error);
    size_t count = io_array_count(array), shape[IO_MAX_RANK];
    if (status || !count)
        return status;
    int rank = long_axes(array, backwards, shape);
    if (rank < 2)
        return io_array_fetch(array, 0, count, copy->data, error);
    reverse_axes(copy->data, array->data, shape, rank, count, io_type_size(array->type));
    return IO_OK;
}

io_status io_from_column_major(io_array *array, io_error *error)
{
    size_t shape[IO_MAX_RANK];
    if (long_axes(array, false, shape) < 2)
        return IO_OK;
    io_array copy;
    io_status status = reorder(array, false, &copy, error);
    if (!status)
        io_array_take(array, &copy);
    io_array_destroy(&copy);
    return status;
}

io_status io_to_column_major(const io_array *array, io_array *copy, io_error *error)
{
    return reorder(array, true, copy, error);
}
