/* The back ends that this process can reach. */
#ifndef MPEM_CORE_BACKENDS_H
#define MPEM_CORE_BACKENDS_H

#include "core/backend.h"

extern const backend cpu_backend;

/* The names for engine_request.isa that this processor can run under MPEM_ISA; NULL after the last.
 * First come "plain", which has no vectors, and "wide": AVX-512's 16 lanes in the baseline's
 * instructions, so that their logic can be tested anywhere. */
const char *cpu_isa_name(size_t index);

/* Whether there is an NVIDIA driver, or MPEM_CUDA_PLUGIN names a plug-in. Quick if not. */
bool cuda_may_exist(void);

/* Loads the plug-in, which then stays loaded. It says nothing yet of any device. */
mpem_status cuda_backend(const backend **be, mpem_error *error);

#endif
