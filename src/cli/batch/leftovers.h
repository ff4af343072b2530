/* The temporary files that a killed run leaves beside its outputs. */
#ifndef MPEM_CLI_BATCH_LEFTOVERS_H
#define MPEM_CLI_BATCH_LEFTOVERS_H

#include <time.h>

#include "cli/destination.h"

/* Removes those whose writer is gone, and that have not changed since `run_began`. */
void leftovers_remove(const destination *to, time_t run_began);

#endif
