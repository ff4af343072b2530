/* The options that say where to solve, shared by every command that solves. */
#ifndef MPEM_CLI_MACHINE_OPTIONS_H
#define MPEM_CLI_MACHINE_OPTIONS_H

#include "cli/options.h"

/* --backend, --device and --threads. The group's struct is an mpem_options. */
extern const option machine_options[];

#endif
