/* The table of formats, and the loading of those that live in modules. */
#ifndef MPEM_IO_FORMAT_H
#define MPEM_IO_FORMAT_H

#include "io/codec.h"

enum {
    IO_CONTAINER = 1, /* nothing but named entries */
    IO_PARTS = 2,     /* one array, but FILE:variable picks a part of it */
    IO_PICTURE = 4,
    IO_WRITABLE = 8,
};

typedef struct io_format {
    const char *name;
    const io_codec *codec; /* NULL if it is in the module of this name */
    int traits;
    const char *extensions; /* choices are separated by | */
    const char *signatures; /* how a file may begin; ? is any byte */
    const char *companion;  /* the extension of a second file that belongs to it */
} io_format;

extern const io_codec io_cfl_codec, io_folder_codec, io_npy_codec, io_npz_codec, io_png_codec,
    io_pnm_codec, io_text_codec;
extern const io_format io_folder_format;

/* The last dot of the file's name, or else the end of the path. */
const char *io_extension(const char *path);

/* A new path with the same stem. If the old extension is in capitals, so is the new one. */
char *io_with_extension(const char *path, const char *extension);

/* By extension; NULL if it is unknown. */
const io_format *io_format_by_name(const char *path);

/* By the file's first bytes where formats have signatures, since files get misnamed. */
const io_format *io_format_by_contents(const char *path, int descriptor);

io_status io_format_codec(const io_format *format, const io_codec **codec, io_error *error);

/* Opens mpem-NAME.so, which stays loaded. */
io_status io_load_module(const char *name, const io_codec **codec, io_error *error);

#endif
