/* Owns the values of arrays: allocated, mapped from a file, or left on disk. */
#include "io/storage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    MAP_FROM_BYTES = 1 << 20, /* below this, a copy is cheaper than a mapping */
    HUGE_PAGE_BYTES = 2 << 20,
};

struct io_storage {
    void *memory;
    size_t mapped_bytes; /* 0 if `memory` is from calloc */
    io_extent extent;    /* if `memory` is NULL; the descriptor is our own */
};

bool io_array_bytes(const io_array *array, size_t *bytes)
{
    /* An empty axis must not hide the overflow of the others. */
    size_t product = io_type_size(array->type);
    for (int axis = 0; axis < array->rank; axis++)
        if (array->shape[axis] && __builtin_mul_overflow(product, array->shape[axis], &product))
            return false;
    *bytes = io_array_count(array) ? product : 0;
    return product <= PTRDIFF_MAX;
}

static io_status refuse_size(const io_array *array, io_error *error)
{
    double bytes = io_type_size(array->type);
    for (int axis = 0; axis < array->rank; axis++)
        bytes *= array->shape[axis] ? array->shape[axis] : 1;
    return io_refuse(error,
                     "%s is too large: %s values of shape %s need %.3g GB, more memory than is "
                     "available; if that shape is right, split the data",
                     array->name, io_type_name(array->type), io_shape_text(array).text,
                     bytes / 1e9);
}

io_status io_array_check_size(const io_array *array, io_error *error)
{
    /* The kernel may promise more memory than it has, and kill the process on use. */
    size_t bytes = 0;
    if (io_array_bytes(array, &bytes) &&
        (bytes < MAP_FROM_BYTES || bytes / getpagesize() < (size_t)sysconf(_SC_PHYS_PAGES)))
        return IO_OK;
    return refuse_size(array, error);
}

static void release(struct io_storage *storage)
{
    if (storage->mapped_bytes)
        munmap(storage->memory, storage->mapped_bytes);
    else if (storage->memory)
        free(storage->memory);
    else
        close(storage->extent.descriptor);
}

static io_status adopt(io_array *array, struct io_storage storage, void *data, io_error *error)
{
    array->storage = malloc(sizeof storage);
    if (!array->storage) {
        release(&storage);
        return refuse_size(array, error);
    }
    *array->storage = storage;
    array->data = data;
    return IO_OK;
}

io_status io_array_allocate(io_array *array, io_error *error)
{
    io_status status = io_array_check_size(array, error);
    if (status)
        return status;
    size_t bytes = io_array_count(array) * io_type_size(array->type);
    char *memory = calloc(bytes ? bytes : 1, 1);
    if (!memory)
        return refuse_size(array, error);

    /* Faulting in small pages takes longer than filling them. */
    size_t lead = -(uintptr_t)memory % HUGE_PAGE_BYTES;
    if (bytes >= lead + HUGE_PAGE_BYTES)
        madvise(memory + lead, (bytes - lead) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES, MADV_HUGEPAGE);
    return adopt(array, (struct io_storage){.memory = memory}, memory, error);
}

static void drop_values(io_array *array)
{
    if (array->storage)
        release(array->storage);
    free(array->storage);
}

void io_array_destroy(io_array *array)
{
    if (!array)
        return;
    drop_values(array);
    memset(array, 0, sizeof *array);
}

void io_array_take(io_array *array, io_array *source)
{
    drop_values(array);
    array->type = source->type;
    array->data = source->data;
    array->storage = source->storage;
    memset(source, 0, sizeof *source);
}

io_status io_read_at(int descriptor, uint64_t offset, void *out, size_t size, const char *name,
                     io_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(descriptor, (char *)out + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return io_refuse(error, "%s is cut off; copy or save it again", name);
        if (got < 0 && errno != EINTR)
            return io_fail(error, "cannot read %s: %s", name, strerror(errno));
        done += got > 0 ? (size_t)got : 0;
    }
    return IO_OK;
}

static size_t part_size(io_type type)
{
    return io_type_size(type) / (io_type_is_complex(type) ? 2 : 1);
}

void io_swap_bytes(void *values, size_t count, io_type type)
{
    size_t size = part_size(type);
    uint8_t *part = values;
    for (uint8_t *end = part + count * io_type_size(type); part < end; part += size)
        for (size_t low = 0, high = size - 1; low < high; low++, high--) {
            uint8_t byte = part[low];
            part[low] = part[high];
            part[high] = byte;
        }
}

static io_status fetch(const io_array *array, io_extent extent, size_t first, size_t count,
                       void *out, io_error *error)
{
    size_t size = io_type_size(array->type);
    io_status status = io_read_at(extent.descriptor, extent.offset + first * size, out,
                                  count * size, array->name, error);
    if (!status && extent.swapped)
        io_swap_bytes(out, count, array->type);
    return status;
}

io_status io_array_fetch(const io_array *array, size_t first, size_t count, void *out,
                         io_error *error)
{
    if (!count)
        return IO_OK;
    if (!array->data)
        return fetch(array, array->storage->extent, first, count, out, error);
    size_t size = io_type_size(array->type);
    memcpy(out, (const char *)array->data + first * size, count * size);
    return IO_OK;
}

io_status io_array_attach(io_array *array, io_extent extent, io_error *error)
{
    extent.descriptor = fcntl(extent.descriptor, F_DUPFD_CLOEXEC, 0);
    if (extent.descriptor < 0)
        return io_fail(error, "cannot keep %s open: %s", array->name, strerror(errno));
    return adopt(array, (struct io_storage){.extent = extent}, NULL, error);
}

io_status io_array_load(io_array *array, io_extent extent, io_error *error)
{
    size_t count = io_array_count(array), bytes = count * io_type_size(array->type);
    if (bytes >= MAP_FROM_BYTES && !extent.swapped && extent.offset % part_size(array->type) == 0) {
        size_t lead = extent.offset % getpagesize();
        char *memory = mmap(NULL, lead + bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE,
                            extent.descriptor, (off_t)(extent.offset - lead));
        struct io_storage storage = {.memory = memory, .mapped_bytes = lead + bytes};
        if (memory != MAP_FAILED)
            return adopt(array, storage, memory + lead, error);
    }
    io_status status = io_array_allocate(array, error);
    return status ? status : fetch(array, extent, 0, count, array->data, error);
}
