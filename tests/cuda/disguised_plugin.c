/* The emulated plug-in, passed off as a real one, so that a test reaches the code that times a GPU.
 * The figures that come of it are not times. With SPOIL_STAGES set, two of its stages are wrong. */
#include "core/backend.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>

static const backend *emulated;
static backend table;
MPEM_API plugin mpem_plugin;

static mpem_status describe(int device, mpem_device_info *info, mpem_error *error)
{
    const mpem_status status = emulated->describe(device, info, error);
    info->emulated = false;
    return status;
}

static void assign_nan(batch on, scalars out, coefficient a, coefficient b)
{
    a.factor = NAN;
    emulated->assign(on, out, a, b);
}

static void adjoint_of_skipped_items_too(batch on, vectors image, vectors data)
{
    on.skip.first = NULL;
    emulated->adjoint(on, image, data);
}

__attribute__((constructor)) static void disguise(void)
{
    mpem_plugin = *(const plugin *)dlsym(dlopen(EMULATED_PLUGIN, RTLD_NOW), "mpem_plugin");
    emulated = mpem_plugin.table;
    table = *emulated;
    table.describe = describe;
    if (getenv("SPOIL_STAGES")) {
        table.assign = assign_nan;
        table.adjoint = adjoint_of_skipped_items_too;
    }
    mpem_plugin.table = &table;
}
