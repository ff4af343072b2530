/* Finds the file that an argument names. */
#ifndef MPEM_IO_PATH_H
#define MPEM_IO_PATH_H

#include "io/status.h"

/* Splits FILE[:variable] at the last colon that leaves a file that exists, and supplies the
 * extension of a .cfl. The caller frees both; `variable` is NULL if there is none. */
io_status io_locate(const char *argument, char **path, char **variable, io_error *error);

/* A new path to the companion of `path`, in whichever letter case it exists. */
char *io_find_companion(const char *path, const char *extension);

#endif
