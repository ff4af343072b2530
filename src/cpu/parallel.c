/* The one parallel loop of the CPU back end.
 *
 * A solve runs thousands of loops that each take microseconds. If another process holds one of the
 * cores, each loop waits out a whole time slice at its barrier, and a team is many times slower
 * than one thread. So the loop keeps accounts, and works alone for a while if the team is losing.
 * No result depends on which thread runs an index. */
#include "core/team.h"
#include "cpu/cpu.h"

#include <math.h>
#include <omp.h>
#include <sched.h>

static const double TOLERATED_LOSS = 0.03; /* seconds: more than a virtual machine's hiccups */
static const double ALONE_FOR = 8;         /* times the loss, before the team gets another try */
static const double LONGEST_ALONE = 1;     /* second: the process may merely have been stopped */

/* Returns how long the calling thread would have taken alone, judging by its own share. */
static double run_as_team(int threads, size_t count, loop_body *body, const void *argument)
{
    const int core = team_leaders_core();
    double alone = 0;
    int joined = 0;
#pragma omp parallel num_threads(threads)
    {
        const int thread = omp_get_thread_num();
        team_spread(core, thread);
        __atomic_fetch_add(&joined, 1, __ATOMIC_RELAXED);
        const double start = omp_get_wtime();
        /* Static, so that a thread finds in its own cache what it wrote in the last loop. */
#pragma omp for schedule(static) nowait
        for (size_t i = 0; i < count; i++)
            body(argument, i, thread);
        if (thread == 0)
            alone = (omp_get_wtime() - start) * (double)count / (double)groups_of(threads, count);
        /* A follower that has not begun may be waiting for this very core. */
        if (thread == 0 && __atomic_load_n(&joined, __ATOMIC_RELAXED) < omp_get_num_threads())
            sched_yield();
    }
    return alone;
}

void parallel_for(const context *c, size_t count, loop_body *body, const void *argument)
{
    teamwork *t = c->teamwork;
    const bool shareable = c->threads > 1 && count > 1;
    const double start = shareable ? omp_get_wtime() : 0;
    if (!shareable || start < t->alone_until) {
        for (size_t i = 0; i < count; i++)
            body(argument, i, 0);
        return;
    }
    const double alone = run_as_team(c->threads, count, body, argument), end = omp_get_wtime();
    t->spent = fmax(t->spent + (end - start) - alone, -TOLERATED_LOSS);
    if (t->spent > TOLERATED_LOSS)
        *t = (teamwork){.alone_until = end + fmin(ALONE_FOR * t->spent, LONGEST_ALONE)};
}

double sum_partials(const context *c, size_t count, size_t first, size_t step)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += c->partials[first + i * step];
    return sum;
}
