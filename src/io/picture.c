/* Translates between an array's shape and the pages, rows, columns and channels of pictures. */
#include "io/picture.h"

#include <math.h>

void io_describe_picture(io_array *array, io_picture_size size, int bits)
{
    array->rank = 0;
    if (size.pages > 1)
        array->shape[array->rank++] = size.pages;
    array->shape[array->rank++] = size.rows;
    array->shape[array->rank++] = size.cols;
    array->colour = size.channels > 1;
    if (array->colour)
        array->shape[array->rank++] = size.channels;

    array->bits = bits;
    if (array->type < IO_FLOAT32) {
        array->black = io_type_is_signed(array->type) ? -ldexp(1, bits - 1) : 0;
        array->white = array->black + ldexp(1, bits) - 1;
    }
}

io_picture_size io_size_as_picture(const io_array *array)
{
    io_picture_size size = {1, 1, 1, 1};
    int rank = array->rank;
    if (array->colour && rank)
        size.channels = array->shape[--rank];
    if (rank)
        size.cols = array->shape[--rank];
    if (rank)
        size.rows = array->shape[--rank];
    while (rank)
        size.pages *= array->shape[--rank];
    return size;
}

io_status io_check_picture(const char *path, const io_array *layout, size_t longest_side,
                           io_error *error)
{
    io_picture_size size = io_size_as_picture(layout);
    if (io_array_count(layout) && size.rows <= longest_side && size.cols <= longest_side &&
        size.channels <= UINT16_MAX)
        return IO_OK;
    return io_refuse(error, "cannot write %s: shape %s does not fit this format; use .npy", path,
                     io_shape_text(layout).text);
}
