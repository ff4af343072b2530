/* Names the output files, and checks them before any work is done. */
#include "cli/destination.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/write.h"

enum { LEAST_DIGITS = 4 };
static const char DEFAULT_EXTENSION[] = "png";

typedef struct source {
    const char *argument;
    char stem[NAME_MAX + 1]; /* of its result's name in a folder */
    struct stat file;        /* all zero if the argument names no file as it stands */
    bool is_header;          /* it may name a .cfl by its .hdr */
} source;

/* "runs/scan.mat:data" becomes "scan_data". */
static void name_source(source *self, const char *argument)
{
    char path[PATH_MAX], *colon;
    self->argument = argument;
    self->is_header = strcasestr(argument, ".hdr") != NULL;
    snprintf(path, sizeof path, "%s", argument);
    while (stat(path, &self->file) != 0 && (colon = strrchr(path, ':')))
        *colon = '\0';
    const char *variable = argument + strlen(path);

    for (size_t end = strlen(path); end > 1 && path[end - 1] == '/'; end--)
        path[end - 1] = '\0';
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    int length = (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
    snprintf(self->stem, sizeof self->stem, "%.*s%s", length, name, variable);
    for (char *letter = self->stem + strnlen(self->stem, length); *letter; letter++)
        if (*letter == ':' || *letter == '/')
            *letter = '_';
}

static outcome refuse_replacing(const char *path, const char *input)
{
    return refuse("writing %s would replace the input %s; choose another name with -o", path,
                  input);
}

/* Comparing identities first keeps thousands of inputs from costing a system call a pair. */
static outcome check_replaces_nothing(const destination *self, const char *path)
{
    struct stat existing;
    if (stat(path, &existing) != 0)
        return OUTCOME_DONE;
    for (size_t i = 0; i < self->source_count; i++) {
        const source *each = &self->sources[i];
        bool is_other_file = S_ISREG(each->file.st_mode) && each->file.st_ino != existing.st_ino;
        if ((!is_other_file || each->is_header) && io_would_replace(path, each->argument))
            return refuse_replacing(path, each->argument);
    }
    return OUTCOME_DONE;
}

static const char *separator(const destination *self)
{
    return self->path[strlen(self->path) - 1] == '/' ? "" : "/";
}

file_path destination_file(const destination *self, size_t input)
{
    file_path file;
    if (self->extension)
        snprintf(file.text, sizeof file.text, "%s%s%s.%s", self->path, separator(self),
                 self->input_count ? self->sources[input].stem : "all", self->extension);
    else
        snprintf(file.text, sizeof file.text, "%s", self->path);
    return file;
}

file_path destination_item_file(const destination *self, size_t input, size_t item, size_t count)
{
    int digits = snprintf(NULL, 0, "%zu", count - 1);
    file_path file;
    snprintf(file.text, sizeof file.text, "%s%s%s%s%0*zu.%s", self->path, separator(self),
             self->input_count ? self->sources[input].stem : "", self->input_count ? "_" : "",
             digits > LEAST_DIGITS ? digits : LEAST_DIGITS, item, self->extension);
    return file;
}

outcome destination_check_item_file(const destination *self, const char *path)
{
    const char *name = strrchr(path, '/') + 1;
    size_t length = strlen(name) - strlen(self->extension) - 1;
    for (size_t i = 0; i < self->input_count; i++)
        if (strlen(self->sources[i].stem) == length &&
            !strncmp(self->sources[i].stem, name, length))
            return refuse("%s would be written twice, once for %s; rename that input", path,
                          self->sources[i].argument);
    return check_replaces_nothing(self, path);
}

static bool is_folder(const char *path)
{
    struct stat found;
    return path[strlen(path) - 1] == '/' || (stat(path, &found) == 0 && S_ISDIR(found.st_mode));
}

static outcome make_folder(destination *self, const char *format)
{
    self->extension = format ? format + (format[0] == '.') : DEFAULT_EXTENSION;
    char example[NAME_MAX];
    snprintf(example, sizeof example, "name.%s", self->extension);
    if (!io_output_format(example) || strpbrk(self->extension, "./"))
        return refuse("--format takes png, tif, npy, npz, mat, cfl or csv, not '%s'", format);

    self->made_folder = mkdir(self->path, 0777) == 0;
    if (!self->made_folder && errno != EEXIST)
        return refuse("cannot make the folder %s: %s", self->path, strerror(errno));
    return OUTCOME_DONE;
}

static outcome choose_file_or_folder(destination *self, const char *format)
{
    if (is_folder(self->path))
        return make_folder(self, format);
    if (self->input_count <= 1 && !format)
        return OUTCOME_DONE;
    if (io_output_format(self->path))
        return refuse(
            "with %s, -o must be a folder, but %s names a file; try -o FOLDER --format %s",
            format ? "--format" : "several inputs", self->path,
            format ? format : strrchr(self->path, '.') + 1);
    return make_folder(self, format);
}

static outcome check_files(const destination *self)
{
    io_error error;
    outcome result =
        outcome_of_io(io_check_output(destination_file(self, 0).text, NULL, &error), &error);
    for (size_t i = 0; !result && i < (self->extension ? self->input_count : 1); i++) {
        file_path file = destination_file(self, i);
        for (size_t earlier = 0; earlier < i; earlier++)
            if (strcmp(self->sources[earlier].stem, self->sources[i].stem) == 0)
                return refuse(
                    "%s and %s would both be written to %s; rename one, or run them apart",
                    self->sources[earlier].argument, self->sources[i].argument, file.text);
        result = check_replaces_nothing(self, file.text);
    }
    return result;
}

outcome destination_open(destination *self, const destination_options *options, operand_list inputs,
                         const char *const *others, size_t other_count)
{
    *self = (destination){.path = options->path, .input_count = (size_t)inputs.count};
    if (!self->path)
        return refuse("say where to write, with -o FILE");
    self->sources = calloc(self->input_count + other_count + 1, sizeof *self->sources);
    if (!self->sources)
        return out_of_memory();
    for (int i = 0; i < inputs.count; i++)
        name_source(&self->sources[self->source_count++], inputs.words[i]);
    for (size_t i = 0; i < other_count; i++)
        if (others[i])
            name_source(&self->sources[self->source_count++], others[i]);

    outcome result = choose_file_or_folder(self, options->format);
    return result ? result : check_files(self);
}

void destination_close(destination *self)
{
    if (self->made_folder)
        rmdir(self->path);
    free(self->sources);
    *self = (destination){0};
}

/* Cuts `file` down to its folder, which it looks up, and returns the name within that. */
static const char *split_path(file_path *file, struct stat *folder)
{
    char *slash = strrchr(file->text, '/');
    if (slash)
        *slash = '\0';
    if (stat(!slash ? "." : slash == file->text ? "/" : file->text, folder) != 0)
        *folder = (struct stat){0};
    return slash ? slash + 1 : file->text;
}

bool destination_overlaps(const destination *self, const destination *other)
{
    file_path ours = destination_file(self, 0), theirs = destination_file(other, 0);
    struct stat our_folder, their_folder;
    return strcmp(split_path(&ours, &our_folder), split_path(&theirs, &their_folder)) == 0 &&
           our_folder.st_dev == their_folder.st_dev && our_folder.st_ino == their_folder.st_ino;
}

outcome destination_check_file(const char *path, operand_list inputs)
{
    io_error error;
    for (int i = 0; i < inputs.count; i++)
        if (io_would_replace(path, inputs.words[i]))
            return refuse_replacing(path, inputs.words[i]);
    return outcome_of_io(io_check_output(path, NULL, &error), &error);
}
