/* Magnitudes order as their bits do, with infinity and then NaN on top, and a maximum over
 * integers is one that compilers vectorise. */
#include "core/peak.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

peak peak_of(const float *values, size_t count)
{
    int32_t highest = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        bits &= INT32_MAX;
        highest = bits > highest ? bits : highest;
    }
    peak found = {0};
    memcpy(&found.value, &highest, sizeof highest);
    if (!isfinite(found.value)) {
        found.value = INFINITY;
        while (isfinite(values[found.at]))
            found.at++;
    }
    return found;
}
