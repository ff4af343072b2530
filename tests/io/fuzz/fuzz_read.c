/* A libFuzzer target that reads its input as a file with the extension EXTENSION. Any file must
 * give either an array whose every value can be read, or a refusal that names the file. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/convert.h"
#include "io/read.h"

/* Ends a .hdr, and starts its .cfl. */
enum { PAIR_SEPARATOR = 0xff, MOST_ENTRIES = 4 };

static const char STEM[] = "input.", INPUT[] = "input." EXTENSION;

static void save(const char *path, const uint8_t *bytes, size_t size)
{
    unlink(path); /* truncating would make the file system flush */
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(bytes, 1, size, stream) != size || fclose(stream))
        abort();
}

static void check(io_status status, const io_error *error)
{
    if (status == IO_FAILED || (status && !strstr(error->message, STEM))) {
        fprintf(stderr, "status %d: %s\n", status, error->message);
        abort();
    }
}

static void read_entry(io_file *file, const char *name)
{
    io_error error;
    io_array array;
    io_summary summary;
    io_status status = io_file_read(file, name, &array, &error);
    check(status, &error);
    if (!status && io_summarize(&array, &summary, &error))
        abort();
    if (!status)
        check(io_convert(&array, io_array_count(&array) % 2 ? IO_INT64 : IO_COMPLEX64, &error),
              &error);
    io_array_destroy(&array);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const uint8_t *cut = strcmp(EXTENSION, "cfl") != 0 ? NULL : memchr(bytes, PAIR_SEPARATOR, size);
    size_t start = cut ? (size_t)(cut - bytes) + 1 : 0;
    if (!strcmp(EXTENSION, "cfl"))
        save("input.hdr", bytes, cut ? start - 1 : 0);
    save(INPUT, bytes + start, size - start);

    io_read_options options = {.decimal = (io_decimal)(size % 3), .in_pieces = size % 2};
    io_error error;
    io_file *file = NULL;
    check(io_open(INPUT, &options, &file, &error), &error);
    if (!file)
        return 0;
    read_entry(file, NULL);
    read_entry(file, "2");
    for (size_t i = 0; i < io_file_entry_count(file) && i < MOST_ENTRIES; i++) {
        char text[32];
        const io_entry *entry = io_file_entry(file, i);
        if (entry->kind == IO_STRING)
            check(io_file_read_string(file, entry->name, text, sizeof text, &error), &error);
        else
            read_entry(file, entry->name);
    }
    io_close(file);
    return 0;
}
