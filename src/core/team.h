/* Keeps a team's threads off the core of the thread that leads it.
 *
 * Some kernels, in virtual machines above all, start and wake threads on a core that is already
 * busy, and spread them out only after longer than a solve takes. */
#ifndef MPEM_CORE_TEAM_H
#define MPEM_CORE_TEAM_H

/* Call before the parallel region. */
int team_leaders_core(void);

/* Call in it. A follower that is on the leader's core moves to another, but is not bound there. */
void team_spread(int leaders_core, int thread);

#endif
