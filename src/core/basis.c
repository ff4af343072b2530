/* The filters of each basis. */
#include "core/basis.h"

#include "core/error.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    int taps;
    double low[WAVELET_MOST_TAPS];
} bases[] = {
    {"haar", 2, {M_SQRT1_2, M_SQRT1_2}},
    {"identity", 0, {0}},
};

mpem_status basis_named(wavelet *w, const char *name, int levels, mpem_error *error)
{
    for (size_t b = 0; b < LENGTH(bases); b++) {
        if (name && strcmp(name, bases[b].name) != 0)
            continue;
        *w = (wavelet){.levels = levels, .taps = bases[b].taps};
        for (int j = 0; j < w->taps; j++) {
            w->low[j] = (float)bases[b].low[j];
            w->high[j] = (float)bases[b].low[w->taps - 1 - j] * (j % 2 ? -1.0f : 1.0f);
        }
        return MPEM_OK;
    }
    explain(error, "there is no basis '%s'; choose from:", name);
    for (size_t b = 0; b < LENGTH(bases); b++)
        explain_choice(error, b, bases[b].name);
    return MPEM_ERROR_ARGUMENT;
}
