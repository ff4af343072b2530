/* Where an array's values lie, in memory or on disk. */
#ifndef MPEM_IO_STORAGE_H
#define MPEM_IO_STORAGE_H

#include "io/array.h"

enum { IO_BIG_ENDIAN_HOST = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ };

/* The size of the values, or false if it overflows. */
bool io_array_bytes(const io_array *array, size_t *bytes);

/* Refuses an array that this machine's memory cannot hold. */
io_status io_array_check_size(const io_array *array, io_error *error);

/* Reads exactly `size` bytes. A file that ends first is bad input. */
io_status io_read_at(int descriptor, uint64_t offset, void *out, size_t size, const char *name,
                     io_error *error);

/* Values that lie in a file in C order, and in the array's type. */
typedef struct io_extent {
    int descriptor;
    uint64_t offset;
    bool swapped; /* in the other byte order */
} io_extent;

/* Leaves the values where they are, for io_array_fetch. */
io_status io_array_attach(io_array *array, io_extent extent, io_error *error);

/* Brings the values into memory, by mapping the file where that saves a large copy. */
io_status io_array_load(io_array *array, io_extent extent, io_error *error);

/* Copies a range of elements, from wherever they lie. */
io_status io_array_fetch(const io_array *array, size_t first, size_t count, void *out,
                         io_error *error);

/* Moves the values and the type of `source` into `array`, and destroys `source`. */
void io_array_take(io_array *array, io_array *source);

void io_swap_bytes(void *values, size_t count, io_type type);

#endif
