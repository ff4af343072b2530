/* The largest magnitude in a host array. */
#ifndef MPEM_CORE_PEAK_H
#define MPEM_CORE_PEAK_H

#include <stddef.h>

typedef struct peak {
    float value; /* infinite if any value is not finite */
    size_t at;   /* if so, the first such */
} peak;

peak peak_of(const float *values, size_t count);

#endif
