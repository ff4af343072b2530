/* The one parallel loop of the CPU back end. */
#include "cpu/cpu.h"

#include <omp.h>

void parallel_for(const context *c, size_t count, loop_body *body, const void *argument)
{
    /* Even a team of one thread costs OpenMP an allocation. */
    if (c->threads == 1 || count < 2) {
        for (size_t i = 0; i < count; i++)
            body(argument, i, 0);
        return;
    }
#pragma omp parallel for num_threads(c->threads) schedule(guided)
    for (size_t i = 0; i < count; i++)
        body(argument, i, omp_get_thread_num());
}

double sum_partials(const context *c, size_t count, size_t first, size_t step)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += c->partials[first + i * step];
    return sum;
}
