/* Chooses the format of a file, and finds its code. */
#include "io/format.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Loading matio, HDF5, libtiff and libzip would take longer than many a solve, so the formats that
 * need them are modules. Text is last: it is what a file is when it is nothing else. */
// clang-format off
static const io_format formats[] = {
    {"npy",  IO_WRITABLE,                         &io_npy_codec,  {".npy"},                         {"\x93NUMPY"}, NULL},
    {"npz",  IO_WRITABLE | IO_CONTAINER,          &io_npz_codec,  {".npz"},                         {"PK\3\4"}, NULL},
    {"mat",  IO_WRITABLE | IO_CONTAINER,          NULL,           {".mat"},                         {"MATLAB 5", "MATLAB 7"}, NULL},
    {"hdf5", IO_CONTAINER,                        NULL,           {".h5", ".hdf5"},                 {"\x89HDF"}, NULL},
    {"cfl",  IO_WRITABLE,                         &io_cfl_codec,  {".cfl"},                         {NULL}, ".hdr"},
    {"png",  IO_WRITABLE | IO_PICTURE,            &io_png_codec,  {".png"},                         {"\x89PNG"}, NULL},
    {"jpeg", IO_PICTURE,                          NULL,           {".jpg", ".jpeg"},                {"\xff\xd8\xff"}, NULL},
    {"tiff", IO_WRITABLE | IO_PICTURE | IO_PARTS, NULL,           {".tif", ".tiff"},                {"II*", "II+"}, NULL},
    {"pnm",  IO_PICTURE,                          &io_pnm_codec,  {".pnm", ".pbm", ".pgm", ".ppm"}, {"P1\n", "P2\n", "P3\n", "P4\n", "P5\n", "P6\n"}, NULL},
    {"text", IO_WRITABLE | IO_PARTS,              &io_text_codec, {".csv", ".txt"},                 {NULL}, NULL},
};
// clang-format on

const io_format io_folder_format = {.name = "folder", .codec = &io_folder_codec};

/* Relative to the program: a bundle, the build tree, an installation. */
static const char *const module_folders[] = {".", "lib/mpem", "../lib/mpem"};

#define COUNT(list) (sizeof(list) / sizeof *(list))

const char *io_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : path + strlen(path);
}

char *io_with_extension(const char *path, const char *extension)
{
    const char *old = io_extension(path);
    char *result = NULL;
    if (asprintf(&result, "%.*s%s", (int)(old - path), path, extension) < 0)
        return NULL;
    if (old[0] && old[1] >= 'A' && old[1] <= 'Z')
        for (char *letter = result + (old - path) + 1; *letter; letter++)
            *letter += 'A' - 'a';
    return result;
}

const io_format *io_format_by_name(const char *path)
{
    const char *extension = io_extension(path);
    for (const io_format *format = formats; format < formats + COUNT(formats); format++)
        for (size_t i = 0; i < COUNT(format->extensions) && format->extensions[i]; i++)
            if (!strcasecmp(extension, format->extensions[i]))
                return format;
    return NULL;
}

const io_format *io_format_by_contents(const char *path, int descriptor)
{
    const io_format *named = io_format_by_name(path);
    char start[8] = {0};
    if ((!named || named->signatures[0]) && pread(descriptor, start, sizeof start, 0) > 0)
        for (const io_format *format = formats; format < formats + COUNT(formats); format++)
            for (size_t i = 0; i < COUNT(format->signatures) && format->signatures[i]; i++)
                if (!memcmp(start, format->signatures[i], strlen(format->signatures[i])))
                    return format;
    return named ? named : &formats[COUNT(formats) - 1];
}

io_status io_format_codec(const io_format *format, const io_codec **codec, io_error *error)
{
    *codec = format->codec;
    return *codec ? IO_OK : io_load_module(format->name, codec, error);
}

io_status io_load_module(const char *name, const io_codec **codec, io_error *error)
{
    char program[PATH_MAX] = {0}, path[PATH_MAX + 64];
    char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    for (size_t i = 0; slash && i < COUNT(module_folders); i++) {
        snprintf(path, sizeof path, "%.*s/%s/mpem-%s.so", (int)(slash - program), program,
                 module_folders[i], name);
        if (access(path, F_OK))
            continue;
        void *module = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
        *codec = module ? dlsym(module, "mpem_io_codec") : NULL;
        return *codec ? IO_OK : io_fail(error, "cannot load the %s module: %s", name, dlerror());
    }
    return io_fail(error,
                   "this file needs mpem-%s.so, which is neither beside %s nor in ../lib/mpem; "
                   "build or install mpem again",
                   name, program);
}
