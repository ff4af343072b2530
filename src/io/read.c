/* Opens a file, chooses one of its entries, and hands the work to the file's format. */
#include "io/read.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/format.h"
#include "io/path.h"

static io_status open_located(io_file *file, io_error *error)
{
    /* Without O_NONBLOCK, a pipe that has no writer would hang here. */
    struct stat about;
    file->descriptor = open(file->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file->descriptor < 0 || fstat(file->descriptor, &about))
        return io_refuse(error, "cannot open %s: %s", file->path, strerror(errno));
    file->size = about.st_size;

    if (S_ISDIR(about.st_mode))
        file->format = &io_folder_format;
    else if (!S_ISREG(about.st_mode))
        return io_refuse(error, "%s is a pipe or a device; save the data to a file", file->path);
    else if (!file->size)
        return io_refuse(error, "%s is empty; copy or save it again", file->path);
    else
        file->format = io_format_by_contents(file->path, file->descriptor);

    io_status status = io_format_codec(file->format, &file->codec, error);
    return !status && file->codec->open ? file->codec->open(file, error) : status;
}

io_status io_open(const char *argument, const io_read_options *options, io_file **opened,
                  io_error *error)
{
    *opened = NULL;
    io_file *file = calloc(1, sizeof *file);
    if (!file)
        return io_fail(error, "memory ran out while opening %s", argument);
    file->descriptor = -1;
    if (options)
        file->options = *options;

    io_status status = io_locate(argument, &file->path, &file->variable, error);
    if (!status)
        status = open_located(file, error);
    if (status)
        io_close(file);
    else
        *opened = file;
    return status;
}

void io_close(io_file *file)
{
    if (!file)
        return;
    if (file->codec && file->codec->close)
        file->codec->close(file);
    if (file->descriptor >= 0)
        close(file->descriptor);
    for (size_t i = 0; i < file->entry_count; i++)
        free(file->entries[i].name);
    free(file->entries);
    free(file->variable);
    free(file->path);
    free(file);
}

const char *io_file_path(const io_file *file)
{
    return file->path;
}

const char *io_file_variable(const io_file *file)
{
    return file->variable;
}

const char *io_file_format(const io_file *file)
{
    return file->format->name;
}

bool io_file_is_container(const io_file *file)
{
    return file->format->traits & IO_CONTAINER;
}

size_t io_file_entry_count(const io_file *file)
{
    return file->entry_count;
}

const io_entry *io_file_entry(const io_file *file, size_t index)
{
    return index < file->entry_count ? &file->entries[index] : NULL;
}

typedef struct listing {
    char text[512];
} listing;

/* The numeric entries with their shapes, or else the others with what they are. */
static listing list_entries(const io_file *file, bool numeric)
{
    static const char more[] = ", and more (see mpem info)";
    listing list = {"nothing"};
    size_t used = 0;
    for (const io_entry *e = file->entries; e && e < file->entries + file->entry_count; e++) {
        if ((e->kind == IO_NUMBERS) != numeric)
            continue;
        io_array layout = {0};
        io_describe(&layout, e);
        size_t room = sizeof list.text - sizeof more - used;
        size_t length =
            snprintf(list.text + used, room, numeric ? "%s%s %s" : "%s%s (%s)", used ? ", " : "",
                     e->name, numeric ? io_shape_text(&layout).text : e->what);
        if (length >= room) {
            memcpy(list.text + used, more, sizeof more);
            break;
        }
        used += length;
    }
    return list;
}

/* Finds the numeric entry that `name` means; NULL means the only one. */
static io_status choose_entry(const io_file *file, const char *name, const io_entry **entry,
                              io_error *error)
{
    size_t numeric = 0;
    for (size_t i = 0; i < file->entry_count; i++)
        if (file->entries[i].kind == IO_NUMBERS && !numeric++)
            *entry = &file->entries[i];

    if (name) {
        *entry = io_file_find(file, name);
        if (!*entry)
            return io_refuse(error, "%s has no variable named %s; it holds %s", file->path, name,
                             list_entries(file, numeric).text);
        if ((*entry)->kind != IO_NUMBERS)
            return io_refuse(error, "%s:%s is %s, not an array of numbers; the numeric ones: %s",
                             file->path, name, (*entry)->what,
                             numeric ? list_entries(file, true).text : "none");
    } else if (numeric == 0) {
        return io_refuse(error, "%s has no array of numbers; it holds %s", file->path,
                         list_entries(file, false).text);
    } else if (numeric > 1) {
        return io_refuse(error, "%s holds %zu arrays: %s; name one as %s:NAME", file->path, numeric,
                         list_entries(file, true).text, file->path);
    }
    return IO_OK;
}

static io_status read_named(io_file *file, const char *name, io_array *array, io_error *error)
{
    /* A path that is too long loses its start, which says least. */
    enum { PATH_ROOM = IO_NAME_SIZE * 3 / 4 };
    size_t length = strlen(file->path), cut = length > PATH_ROOM ? length - PATH_ROOM : 0;
    snprintf(array->name, sizeof array->name, "%s%s%s%s", cut ? "..." : "", file->path + cut,
             name ? ":" : "", name ? name : "");
    io_status status = file->codec->read(file, name, array, error);
    if (status)
        io_array_destroy(array);
    return status;
}

io_status io_file_read(io_file *file, const char *name, io_array *array, io_error *error)
{
    memset(array, 0, sizeof *array);
    if (!name)
        name = file->variable;
    if (io_file_is_container(file)) {
        const io_entry *entry = NULL;
        io_status status = choose_entry(file, name, &entry, error);
        return status ? status : read_named(file, entry->name, array, error);
    }
    if (name && !(file->format->traits & IO_PARTS))
        return io_refuse(error, "%s is one array and has no variables; leave out \":%s\"",
                         file->path, name);
    return read_named(file, name, array, error);
}

io_status io_file_read_string(io_file *file, const char *name, char *text, size_t size,
                              io_error *error)
{
    const io_entry *entry = io_file_find(file, name);
    if (!entry || entry->kind != IO_STRING)
        return io_refuse(error, "%s:%s must be one string (in MATLAB, 'in single quotes')",
                         file->path, name);
    io_array bytes = {0};
    io_status status = read_named(file, entry->name, &bytes, error);
    if (status)
        return status;
    size_t length = strnlen(bytes.data, io_array_count(&bytes));
    if (length < size)
        snprintf(text, size, "%.*s", (int)length, (const char *)bytes.data);
    else
        status = io_refuse(error, "%s is too long: it has %zu bytes, and at most %zu are expected",
                           bytes.name, length, size - 1);
    io_array_destroy(&bytes);
    return status;
}

io_status io_read(const char *argument, const io_read_options *options, io_array *array,
                  io_error *error)
{
    memset(array, 0, sizeof *array);
    io_file *file = NULL;
    io_status status = io_open(argument, options, &file, error);
    if (!status)
        status = io_file_read(file, NULL, array, error);
    io_close(file);
    return status;
}
