/* Writes one input's images as they come: into one file, or into a picture each. */
#ifndef MPEM_CLI_OUTPUT_H
#define MPEM_CLI_OUTPUT_H

#include "cli/destination.h"
#include "io/write.h"

/* The caller sets the fields down to `depth`, and leaves the rest zero. */
typedef struct output {
    const destination *to;
    size_t input;
    io_array item;     /* the layout of one image */
    size_t items;      /* 0 if this is not a batch */
    value_range range; /* this and `depth`, 8 or 16, are for PNG */
    int depth;

    bool is_png, file_per_item;
    size_t written;
    io_writer *writer;
} output;

/* Refuses what the destination cannot take. Close `self` whatever happens. */
outcome output_open(output *self);

/* Takes the next image. One that is not `wanted` only keeps its place in a shared file. */
outcome output_put(output *self, void *values, bool wanted);

outcome output_commit(output *self);

/* Without a commit, a shared file is left as it was. */
void output_close(output *self);

/* The file, or the folder of pictures. */
file_path output_name(const output *self);

#endif
