/* The arithmetic between the caller's y and the measurements that a back end keeps. */
#ifndef MPEM_CORE_SAMPLING_H
#define MPEM_CORE_SAMPLING_H

#include "core/operator.h"

#include <math.h>

typedef struct measurement {
    float re, im;
} measurement;

/* The power of two by which y is divided, given its largest magnitude. */
SHARED double unit_of(double highest)
{
    int exponent = 0;
    frexp(highest, &exponent);
    return ldexp(1.0, exponent < -120 ? -120 : exponent > 120 ? 120 : exponent);
}

/* Measurement j, from one coil's y times `scale`. */
SHARED measurement sampling_take(const sampling *s, const float *y, int y_parts, size_t j,
                                 float scale)
{
    const size_t from = s->first ? s->first[j] : j, to = s->first ? s->first[j + 1] : j + 1;
    const float share = s->first ? 1.0f / (float)(to - from) : 1.0f;
    measurement m = {0, 0};
    for (size_t k = from; k < to; k++) {
        const float *value = y + (s->source ? s->source[k] : k) * y_parts;
        m.re += value[0] * scale * share;
        m.im += y_parts == 2 ? value[1] * scale * share : 0;
    }
    if (!s->phase)
        return m;
    const float *phase = s->phase + 2 * j;
    const measurement turned = {m.re * phase[0] - m.im * phase[1],
                                m.re * phase[1] + m.im * phase[0]};
    return turned;
}

/* Writes measurement j wherever it stands in one coil's y. */
SHARED void sampling_give(const sampling *s, float *y, int y_parts, size_t j, measurement m)
{
    const size_t from = s->first ? s->first[j] : j, to = s->first ? s->first[j + 1] : j + 1;
    const float cosine = s->phase ? s->phase[2 * j] : 1, sine = s->phase ? s->phase[2 * j + 1] : 0;
    for (size_t k = from; k < to; k++) {
        float *value = y + (s->source ? s->source[k] : k) * y_parts;
        value[0] = m.re * cosine + m.im * sine;
        if (y_parts == 2)
            value[1] = m.im * cosine - m.re * sine;
    }
}

#endif
