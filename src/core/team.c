/* Moves a thread by narrowing its affinity for a moment. */
#include "core/team.h"

#include <sched.h>

int team_leaders_core(void)
{
    return sched_getcpu();
}

void team_spread(int leaders_core, int thread)
{
    cpu_set_t allowed, chosen;
    if (thread == 0 || leaders_core < 0 || sched_getcpu() != leaders_core ||
        sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    int core = leaders_core;
    for (int steps = thread % CPU_COUNT(&allowed); steps > 0;) {
        core = (core + 1) % CPU_SETSIZE;
        steps -= CPU_ISSET(core, &allowed) != 0;
    }
    CPU_ZERO(&chosen);
    CPU_SET(core, &chosen);
    if (core != leaders_core && sched_setaffinity(0, sizeof chosen, &chosen) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}
