/* Compares the tasks that the kernel is running with the cores that it has. */
#include "cli/crowding.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <mpem/mpem.h>

/* The 3 of "0.52 0.41 0.30 3/185 9243", less this process. */
static long count_other_tasks(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/loadavg", "re");
    if (!file)
        return 0;
    char *slash = fgets(line, sizeof line, file) ? strchr(line, '/') : NULL;
    fclose(file);
    const char *field = slash ? memrchr(line, ' ', (size_t)(slash - line)) : NULL;
    return field ? strtol(field, NULL, 10) - 1 : 0;
}

void crowding_give_way(int threads, char **argv)
{
    mpem_device_info cpu = {.size = sizeof cpu};
    if (!threads && !mpem_device_describe(MPEM_BACKEND_CPU, 0, &cpu, NULL))
        threads = cpu.threads;
    if (threads < 2 || getenv("OMP_WAIT_POLICY"))
        return;
    long others = count_other_tasks();
    if (others <= 0 || others + threads <= sysconf(_SC_NPROCESSORS_ONLN))
        return;

    /* Unlike /proc/self/exe, this is the program even when a loader or Valgrind runs it. */
    const char *program = (const char *)getauxval(AT_EXECFN); // NOLINT(performance-no-int-to-ptr)
    if (program && setenv("OMP_WAIT_POLICY", "passive", 0) == 0)
        execv(program, argv);
}
