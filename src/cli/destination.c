/* Names the output files, and checks them before any work is done. */
#include "cli/destination.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/path.h"
#include "io/write.h"

enum { LEAST_DIGITS = 4 };
static const char DEFAULT_EXTENSION[] = "png";

typedef struct source {
    const char *argument;
    char *stem; /* of its result's name in a folder */
    struct timespec changed;
} source;

/* A source's file, or one of its pair of files. */
typedef struct identity {
    const char *argument;
    ino_t inode; /* 0 unless it is a plain file */
} identity;

/* "runs/scan.mat:data" becomes "scan_data". */
static char *stem_of(const char *argument)
{
    char path[PATH_MAX], stem[NAME_MAX + 1], *colon;
    snprintf(path, sizeof path, "%s", argument);
    while ((colon = strrchr(path, ':')) && access(path, F_OK) != 0)
        *colon = '\0';
    const char *variable = argument + strlen(path);

    for (size_t end = strlen(path); end > 1 && path[end - 1] == '/'; end--)
        path[end - 1] = '\0';
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    int length = (int)(dot && dot != name ? (size_t)(dot - name) : strlen(name));
    snprintf(stem, sizeof stem, "%.*s%s", length, name, variable);
    for (char *letter = stem + strnlen(stem, length); *letter; letter++)
        if (*letter == ':' || *letter == '/')
            *letter = '_';
    return strdup(stem);
}

static void add_identity(destination *self, const char *argument, const char *path)
{
    struct stat about;
    if (path && stat(path, &about) == 0)
        self->by_inode[self->identity_count++] =
            (identity){argument, S_ISREG(about.st_mode) ? about.st_ino : 0};
}

static bool add_source(destination *self, const char *argument)
{
    source *added = &self->sources[self->source_count];
    self->by_stem[self->source_count] = added;
    self->source_count++;
    *added = (source){.argument = argument, .stem = stem_of(argument)};

    char *path, *variable;
    io_error ignored;
    if (!io_locate(argument, &path, &variable, &ignored)) {
        char *companion = io_companion_of(path);
        add_identity(self, argument, path);
        add_identity(self, argument, companion);
        free(companion);
        added->changed = io_last_change(path);
    }
    free(path);
    free(variable);
    return added->stem;
}

static int compare_stems(const void *first, const void *second)
{
    return strcmp((*(source *const *)first)->stem, (*(source *const *)second)->stem);
}

static int compare_inodes(const void *first, const void *second)
{
    ino_t a = ((const identity *)first)->inode, b = ((const identity *)second)->inode;
    return (a > b) - (a < b);
}

static outcome refuse_replacing(const char *path, const char *input)
{
    return refuse("writing %s would replace the input %s; choose another name with -o", path,
                  input);
}

/* Several sources may have one inode: variables of one file, or files on different disks. */
static outcome check_sources_with(const destination *self, ino_t inode, const char *path)
{
    const identity *each = bsearch(&(identity){.inode = inode}, self->by_inode,
                                   self->identity_count, sizeof *each, compare_inodes);
    while (each && each > self->by_inode && each[-1].inode == inode)
        each--;
    for (; each && each < self->by_inode + self->identity_count && each->inode == inode; each++)
        if (io_would_replace(path, each->argument))
            return refuse_replacing(path, each->argument);
    return OUTCOME_DONE;
}

/* Comparing identities first keeps thousands of inputs from costing a system call a pair. */
static outcome check_replaces_nothing(const destination *self, const char *path)
{
    char *companion = io_companion_of(path);
    struct stat existing;
    outcome result = OUTCOME_DONE;
    if (companion && stat(companion, &existing) == 0)
        result = check_sources_with(self, existing.st_ino, path);
    free(companion);
    if (result || stat(path, &existing) != 0)
        return result;
    result = check_sources_with(self, existing.st_ino, path);
    return result ? result : check_sources_with(self, 0, path);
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
    char stem[NAME_MAX + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)(strlen(name) - strlen(self->extension) - 1), name);
    const source *key = &(source){.stem = stem};
    source **namesake =
        bsearch(&key, self->by_stem, self->input_count, sizeof(source *), compare_stems);
    if (namesake)
        return refuse("%s would be written twice, once for %s; rename that input", path,
                      (*namesake)->argument);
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

static outcome choose_file_or_folder(destination *self, const destination_options *options)
{
    const char *format = options->format;
    if (is_folder(self->path))
        return make_folder(self, format);
    if (self->input_count <= 1 && !format && !options->is_folder)
        return OUTCOME_DONE;
    if (io_output_format(self->path))
        return refuse(
            "with %s, -o must be a folder, but %s names a file; try -o FOLDER --format %s",
            format ? "--format" : "several inputs", self->path,
            format ? format : strrchr(self->path, '.') + 1);
    return make_folder(self, format);
}

static outcome check_names_differ(const destination *self)
{
    for (size_t i = 1; i < self->input_count; i++) {
        const source *a = self->by_stem[i - 1], *b = self->by_stem[i];
        if (strcmp(a->stem, b->stem) == 0)
            return refuse("%s and %s would both be written to %s; rename one, or run them apart",
                          (a < b ? a : b)->argument, (a < b ? b : a)->argument,
                          destination_file(self, (size_t)(a - self->sources)).text);
    }
    return OUTCOME_DONE;
}

static outcome check_files(const destination *self)
{
    io_error error;
    outcome result =
        outcome_of_io(io_check_output(destination_file(self, 0).text, NULL, &error), &error);
    if (!result)
        result = check_names_differ(self);
    for (size_t i = 0; !result && i < (self->extension ? self->input_count : 1); i++)
        result = check_replaces_nothing(self, destination_file(self, i).text);
    return result;
}

outcome destination_open(destination *self, const destination_options *options, operand_list inputs,
                         const char *const *others, size_t other_count)
{
    *self = (destination){.path = options->path, .input_count = (size_t)inputs.count};
    if (!self->path)
        return refuse("say where to write, with -o FILE");
    size_t most = self->input_count + other_count + 1;
    self->sources = calloc(most, sizeof *self->sources);
    self->by_stem = calloc(most, sizeof(source *));
    self->by_inode = calloc(2 * most, sizeof *self->by_inode);
    bool has_memory = self->sources && self->by_stem && self->by_inode;
    for (int i = 0; has_memory && i < inputs.count; i++)
        has_memory = add_source(self, inputs.words[i]);
    for (size_t i = 0; has_memory && i < other_count; i++)
        has_memory = !others[i] || add_source(self, others[i]);
    if (!has_memory)
        return out_of_memory();
    qsort(self->by_stem, self->input_count, sizeof(source *), compare_stems);
    qsort(self->by_inode, self->identity_count, sizeof *self->by_inode, compare_inodes);

    outcome result = choose_file_or_folder(self, options);
    return result ? result : check_files(self);
}

void destination_close(destination *self)
{
    if (self->made_folder)
        rmdir(self->path);
    for (size_t i = 0; i < self->source_count; i++)
        free(self->sources[i].stem);
    free(self->by_inode);
    free(self->by_stem);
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

bool destination_is_up_to_date(const destination *self, size_t input, const char *path)
{
    struct stat result;
    if (stat(path, &result) != 0 || io_is_later(self->sources[input].changed, result.st_mtim))
        return false;
    for (size_t i = self->input_count; i < self->source_count; i++)
        if (io_is_later(self->sources[i].changed, result.st_mtim))
            return false;
    return true;
}

outcome destination_check_file(const char *path, operand_list inputs)
{
    io_error error;
    for (int i = 0; i < inputs.count; i++)
        if (io_would_replace(path, inputs.words[i]))
            return refuse_replacing(path, inputs.words[i]);
    return outcome_of_io(io_check_output(path, NULL, &error), &error);
}
