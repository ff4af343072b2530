/* Reads arrays from any of the formats, named as FILE or FILE:variable. */
#ifndef MPEM_IO_READ_H
#define MPEM_IO_READ_H

#include "io/array.h"

typedef enum io_decimal { IO_DECIMAL_AUTO, IO_DECIMAL_POINT, IO_DECIMAL_COMMA } io_decimal;

/* Wherever options are taken, NULL means all zero. */
typedef struct io_read_options {
    io_decimal decimal; /* the program's --decimal, for text such as 1,234 */

    /* Lets the values of a .npy or a stored .npz entry stay on disk, so that they may exceed
     * memory. `data` may then be NULL: take ranges with io_copy_as. All of convert.h still works.
     */
    bool in_pieces;
} io_read_options;

/* Reads one numeric array. `argument` is a file, a folder of pictures, or a .cfl without its
 * extension, and may end in a colon and a variable: a name in .npz or .mat, `a.b` for a struct's
 * field, `/path` in HDF5, a column's name or number (from 1) in text, a TIFF's page (from 1).
 * Text with one row or one column gives rank 1. After a failure the array is zeroed. */
io_status io_read(const char *argument, const io_read_options *options, io_array *array,
                  io_error *error);

/* ---- Files with several entries -------------------------------------------------------------- */

typedef struct io_file io_file;

typedef enum io_entry_kind { IO_NUMBERS, IO_STRING, IO_OTHER } io_entry_kind;

/* What a file says about one of its variables, known without reading the values. */
typedef struct io_entry {
    char *name; /* as the file has it: escape it before printing */
    io_entry_kind kind;
    const char *what; /* unless IO_NUMBERS: "text", "a cell array", "a Python object array" */
    io_type type;     /* this and the shape are for IO_NUMBERS */
    int rank;
    size_t shape[IO_MAX_RANK];
} io_entry;

/* Opens what io_read would. Arrays that were read from the file outlive it. */
io_status io_open(const char *argument, const io_read_options *options, io_file **opened,
                  io_error *error);
void io_close(io_file *file);

const char *io_file_path(const io_file *file);     /* the argument without its variable */
const char *io_file_variable(const io_file *file); /* what followed the colon, or NULL */

/* "npy", "npz", "mat", "hdf5", "cfl", "text", "png", "jpeg", "tiff", "pnm" or "folder". */
const char *io_file_format(const io_file *file);

/* True for npz, mat and hdf5, which are nothing but their entries. Any other file is one array;
 * text also lists its columns, if a header names them. */
bool io_file_is_container(const io_file *file);

size_t io_file_entry_count(const io_file *file);
const io_entry *io_file_entry(const io_file *file, size_t index);
const io_entry *io_file_find(const io_file *file, const char *name); /* NULL if there is none */

/* Reads a numeric entry. A NULL name means the argument's variable, or else the file's one array,
 * or else a container's only numeric entry; the refusal lists what there is to choose from. */
io_status io_file_read(io_file *file, const char *name, io_array *array, io_error *error);

/* Reads an IO_STRING entry as UTF-8, and refuses one that does not fit. */
io_status io_file_read_string(io_file *file, const char *name, char *text, size_t size,
                              io_error *error);

#endif
