/* The steps and the messages that formats share. */
#include "io/codec.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "io/storage.h"
#include "io/unicode.h"

io_status io_add_entry(io_file *file, const char *name, io_entry entry, io_error *error)
{
    /* The list doubles whenever its length is a power of two. */
    size_t count = file->entry_count;
    if ((count & (count - 1)) == 0) {
        io_entry *grown = reallocarray(file->entries, count ? 2 * count : 1, sizeof entry);
        if (!grown)
            return io_out_of_memory(file->path, error);
        file->entries = grown;
    }
    entry.name = strdup(name);
    if (!entry.name)
        return io_out_of_memory(file->path, error);
    file->entries[file->entry_count++] = entry;
    return IO_OK;
}

void io_describe(io_array *array, const io_entry *entry)
{
    array->type = entry->type;
    array->rank = entry->rank;
    memcpy(array->shape, entry->shape, sizeof array->shape);
}

const io_entry *io_file_find(const io_file *file, const char *name)
{
    for (size_t i = 0; i < file->entry_count; i++) {
        /* An HDF5 path may leave out its first slash. */
        const char *listed = file->entries[i].name;
        if (!strcmp(listed + (*listed == '/' && *name != '/'), name))
            return &file->entries[i];
    }
    return NULL;
}

io_status io_read_contents(const io_file *file, io_array *contents, io_error *error)
{
    *contents = (io_array){.type = IO_UINT8, .rank = 1, .shape = {file->size + 1}};
    snprintf(contents->name, sizeof contents->name, "%s", file->path);
    io_status status = io_array_allocate(contents, error);
    contents->shape[0] = file->size;
    return status ? status
                  : io_read_at(file->descriptor, 0, contents->data, file->size, file->path, error);
}

io_status io_recode_utf16(io_array *contents, bool big_endian, io_error *error)
{
    int high = big_endian ? 0 : 1;
    const uint8_t *bytes = contents->data;
    size_t units = contents->shape[0] / 2, length = 0;
    if (contents->shape[0] % 2)
        return io_damaged(contents->name, "it ends inside a UTF-16 character", error);
    io_array recoded = {.type = IO_UINT8, .rank = 1, .shape = {3 * units + 1}};
    memcpy(recoded.name, contents->name, sizeof recoded.name);
    io_status status = io_array_allocate(&recoded, error);
    if (status)
        return status;

    for (size_t i = 0; i < units; i++) {
        uint32_t code = bytes[2 * i + high] << 8 | bytes[2 * i + !high];
        if (code >> 10 == 0x36 && i + 1 < units && bytes[2 * i + 2 + high] >> 2 == 0x37) {
            i++;
            code = 0x10000 + ((code & 0x3ff) << 10) + ((bytes[2 * i + high] & 3) << 8) +
                   bytes[2 * i + !high];
        }
        length += io_put_utf8(code, (char *)recoded.data + length);
    }
    io_array_take(contents, &recoded);
    contents->shape[0] = length;
    return IO_OK;
}

io_status io_out_of_memory(const char *path, io_error *error)
{
    return io_fail(error, "memory ran out while working on %s", path);
}

io_status io_damaged(const char *name, const char *reason, io_error *error)
{
    return io_refuse(error, "%s is damaged or cut off (%s); copy or save it again", name, reason);
}

io_status io_check_length(const io_array *array, double needed, double available, io_error *error)
{
    if (needed <= available)
        return IO_OK;
    return io_refuse(error,
                     "%s is cut off or damaged: its header promises %s values of shape %s, more "
                     "than the file holds; copy or save it again",
                     array->name, io_type_name(array->type), io_shape_text(array).text);
}

io_status io_write_failed(const io_output *output, io_error *error)
{
    return io_fail(error, "cannot write %s: %s", output->path, strerror(errno ? errno : EIO));
}
