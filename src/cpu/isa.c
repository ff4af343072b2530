/* Chooses the kernels for the processor in hand. */
#include "cpu/kernels.h"

#include "core/backends.h"
#include "core/error.h"
#include "cpu/plain/plain.h"

#include <stdlib.h>
#include <string.h>

typedef void installer(kernels *k);
installer install_kernels_wide, install_kernels_baseline;

static bool always(void)
{
    return true;
}

#ifdef __x86_64__
installer install_kernels_avx2, install_kernels_avx512;

static bool has_avx2(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void)
{
    return has_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
}
#endif

static const struct isa {
    const char *name;
    bool (*available)(void);
    installer *install;
} isas[] = {
    {"plain", always, NULL},
    {"wide", always, install_kernels_wide},
    {"baseline", always, install_kernels_baseline},
#ifdef __x86_64__
    {"avx2", has_avx2, install_kernels_avx2},
    {"avx512", has_avx512, install_kernels_avx512},
#endif
};

static const struct isa *find(const char *name)
{
    for (const struct isa *isa = isas; isa < isas + LENGTH(isas); isa++)
        if (strcmp(isa->name, name) == 0)
            return isa;
    return NULL;
}

mpem_status kernels_for(kernels *k, const char *name, mpem_error *error)
{
    const char *cap = name ? name : getenv("MPEM_ISA");
    const struct isa *isa = cap && *cap ? find(cap) : &isas[LENGTH(isas) - 1];
    if (!isa) {
        explain(error, "MPEM_ISA is '%s'; choose from:", cap);
        for (size_t i = 0; i < LENGTH(isas); i++)
            explain_choice(error, i, isas[i].name);
        return MPEM_ERROR_ARGUMENT;
    }
    while (!isa->available())
        isa--;
    *k = plain_kernels;
    k->name = isa->name;
    if (isa->install)
        isa->install(k);
    return MPEM_OK;
}

const char *cpu_isa_name(size_t index)
{
    kernels best;
    const bool runs = !kernels_for(&best, NULL, NULL) && index <= (size_t)(find(best.name) - isas);
    return runs ? isas[index].name : NULL;
}
