/* The version that the build gave the library. */
#include <mpem/mpem.h>

const char *mpem_version(void)
{
    return MPEM_VERSION;
}
