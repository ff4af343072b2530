/* The stages of core/node_stages.h: one loop over a row, compiled for each of them. */
#include "core/node_stages.h"
#include "cpu/stages.h"

enum { TOTALS = NODE_SUMS + NODE_PEAKS };
_Static_assert(NODE_SUMS == 5 && NODE_PEAKS == 2, "VISIT_ROW names each total");
_Static_assert((int)TOTALS <= (int)TALLY_COUNT, "a context has that many partial sums for a row");

typedef struct visit {
    const struct context *context;
    node_range range;
    const void *arguments;
} visit;

/* The compiler vectorises a reduction only into plain variables. */
#define VISIT_ROW(name)                                                                            \
    static void name##_row(const void *job, size_t row, int thread)                                \
    {                                                                                              \
        (void)thread;                                                                              \
        const visit *v = job;                                                                      \
        const canvas shape = v->context->engine->canvas;                                           \
        const name##_arguments arguments = *(const name##_arguments *)v->arguments;                \
        const size_t first = range_first_col(v->range, row), end = v->range.cols;                  \
        float a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0;                                     \
        _Pragma("omp simd reduction(+ : a, b, c, d, e) reduction(max : f, g)") for (size_t col =   \
                                                                                        first;     \
                                                                                    col < end;     \
                                                                                    col++)         \
        {                                                                                          \
            const node_terms t = name##_at(&arguments, node_at(&shape, row, col));                 \
            a += t.sum[0], b += t.sum[1], c += t.sum[2], d += t.sum[3], e += t.sum[4];             \
            f = higher(t.peak[0], f), g = higher(t.peak[1], g);                                    \
        }                                                                                          \
        ((node_totals *)v->context->partials)[row] = (node_totals){{a, b, c, d, e}, {f, g}};       \
    }

static void visit_rows(const visit *v, loop_body *row_body, node_totals *totals)
{
    if (v->context->status)
        return;
    parallel_for(v->context, v->range.rows, row_body, v);
    const node_totals *rows = (const node_totals *)v->context->partials;
    node_totals all = rows[0];
    for (size_t row = 1; row < v->range.rows; row++) {
        for (int k = 0; k < NODE_SUMS; k++)
            all.sum[k] += rows[row].sum[k];
        for (int k = 0; k < NODE_PEAKS; k++)
            all.peak[k] = rows[row].peak[k] > all.peak[k] ? rows[row].peak[k] : all.peak[k];
    }
    *totals = all;
}

#define STAGE(name)                                                                                \
    static void name(context *c, node_range range, const name##_arguments *a, node_totals *totals) \
    {                                                                                              \
        visit_rows(&(visit){c, range, a}, name##_row, totals);                                     \
    }

#define ENTRY(name) name,

EACH_NODE_STAGE(VISIT_ROW)
EACH_NODE_STAGE(STAGE)

const node_stages cpu_nodes = {EACH_NODE_STAGE(ENTRY)};
