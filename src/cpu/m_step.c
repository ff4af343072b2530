/* MP-EM's M step over a whole image: level by level for any trees, or tile by tile for Haar's. */
#include "cpu/stages.h"
#include "cpu/trees.h"

#include <string.h>

static void conclude(const context *c, em_run *run, size_t pieces)
{
    for (size_t i = 0; i < TALLY_COUNT; i++)
        run->tally[i] = sum_partials(c, pieces, i, TALLY_COUNT);
}

typedef struct level_job {
    const tree_pass *trees;
    int level;
    double *tallies; /* by row */
} level_job;

static void up_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    trees_pass_up(job->trees, job->level, row);
}

static void down_row(const void *argument, size_t row, int thread)
{
    (void)thread;
    const level_job *job = argument;
    trees_pass_down(job->trees, job->level, row, job->tallies + row * TALLY_COUNT);
}

static void pass_messages(const context *c, const tree_pass *trees)
{
    memset(c->partials, 0, trees->canvas->padded_rows * TALLY_COUNT * sizeof(double));
    level_job job = {trees, 0, c->partials};
    for (; job.level < trees->levels; job.level++)
        parallel_for(c, rows_at(trees->canvas, job.level), up_row, &job);
    for (; job.level >= 0; job.level--)
        parallel_for(c, rows_at(trees->canvas, job.level), down_row, &job);
}

void cpu_m_step(batch on, em_run *runs, int levels, vectors s, vectors step, vectors states)
{
    const context *c = on.context;
    const canvas *shape = &c->engine->canvas;
    for (size_t item = 0; item < on.count && !c->status; item++) {
        if (runs[item].settled == 0) {
            pass_messages(c, &(tree_pass){shape, &runs[item].rule, levels, vector_of(s, item),
                                          vector_of(step, item), vector_of(states, item)});
            conclude(c, &runs[item], shape->padded_rows);
        }
        em_conclude_step(&runs[item]);
    }
}

typedef struct tiles_job {
    const struct context *context;
    tile_run run; /* all but which tiles */
    size_t across, tiles;
} tiles_job;

/* Transforms give each thread some of the columns. Where runs fill the rows evenly, they are taken
 * in an order that gives it the same ones, so that the image does not move between caches. */
static size_t run_at(const tiles_job *job, size_t turn)
{
    const size_t in_row = job->across / TILES_IN_RUN, each = in_row / job->context->threads;
    if (each * job->context->threads * TILES_IN_RUN != job->across)
        return turn;
    const size_t rows = job->tiles / job->across;
    return turn / each % rows * in_row + turn / each / rows * each + turn % each;
}

static void run_of_tiles(const void *argument, size_t turn, int thread)
{
    (void)thread;
    const tiles_job *job = argument;
    tile_run run = job->run;
    const size_t index = run_at(job, turn), first = index * TILES_IN_RUN;
    size_t row = first / job->across, col = first % job->across;
    run.count = smaller(TILES_IN_RUN, job->tiles - first);
    for (size_t i = 0; i < TILES_IN_RUN; i++) {
        run.corner[i] = (row * run.canvas->stride + col) * TILE_SIDE;
        if (i + 1 < run.count && ++col == job->across) {
            row++;
            col = 0;
        }
    }
    double tally[TALLY_COUNT] = {0};
    job->context->engine->kernels.m_step_tiles(&run, tally);
    memcpy(job->context->partials + index * TALLY_COUNT, tally, sizeof tally);
}

void cpu_m_step_tiles(batch on, em_run *runs, vectors x, vectors step)
{
    const context *c = on.context;
    const canvas *shape = &c->engine->canvas;
    const size_t across = cols_at(shape, TILE_LEVELS), tiles = across * rows_at(shape, TILE_LEVELS);
    for (size_t item = 0; item < on.count && !c->status; item++) {
        if (runs[item].settled == 0) {
            const tile_run run = {shape, &runs[item].rule, .x = vector_of(x, item),
                                  .step = vector_of(step, item)};
            parallel_for(c, groups_of(TILES_IN_RUN, tiles), run_of_tiles,
                         &(tiles_job){c, run, across, tiles});
            conclude(c, &runs[item], groups_of(TILES_IN_RUN, tiles));
        }
        em_conclude_step(&runs[item]);
    }
}
