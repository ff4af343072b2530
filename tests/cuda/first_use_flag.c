/* Reaches into the plug-in for the flag that remembers a device's first-use check. */
#include "core/backend.h"

extern const plugin mpem_plugin;

void set_gpu_checked(bool checked)
{
    *mpem_plugin.table->checked(0) = checked ? ~0 : 0;
}
