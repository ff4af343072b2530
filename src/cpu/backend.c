/* The CPU back end's table, and the life of its engines and contexts. */
#include "core/backends.h"
#include "core/error.h"
#include "cpu/forest.h"
#include "cpu/operator.h"
#include "cpu/stages.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORK_FOR_A_THREAD = 1 << 15, /* pixels: with fewer, a thread costs more than it saves */
    HUGE_IMAGE = 1 << 22,        /* pixels: too many to keep an image for each thread */
    ITEMS_TO_BALANCE = 4,        /* for each thread, before whole items share out evenly */
};

static mpem_status describe(int device, mpem_device_info *info, mpem_error *error)
{
    if (device)
        return FAIL(error, MPEM_ERROR_NO_DEVICE, "the CPU is device 0, not %d", device);
    kernels k;
    const mpem_status status = kernels_for(&k, NULL, error);
    if (!status)
        snprintf(info->name, sizeof info->name, "%s", k.name);
    info->threads = omp_get_max_threads();
    return status;
}

/* Threads that each take whole items never wait for one another, so that is the first choice. */
static int count_workers(const engine *e, const engine_request *request)
{
    const size_t threads = request->threads;
    const bool one_item_fills_them = e->threads == request->threads;
    if (e->family->sequential || e->canvas.plane >= HUGE_IMAGE ||
        (one_item_fills_them && request->batch < ITEMS_TO_BALANCE * threads))
        return 1;
    return (int)smaller(threads, request->batch);
}

static void close_engine(engine *e)
{
    if (e->tables && e->family->close)
        e->family->close(e);
    arena_free(&e->memory);
    free(e);
}

static mpem_status open_engine(engine **opened, const engine_request *request,
                               engine_traits *traits, mpem_error *error)
{
    engine *e = malloc(sizeof *e);
    if (!e)
        return OUT_OF_MEMORY(error);
    const mpem_operator *op = request->op;
    /* A matrix costs about as much for every 16 entries as a transform does for each pixel. */
    const size_t work =
        op->rows * op->cols * op->coils * op->image_parts * larger(op->matrix.patterns / 16, 1);
    *e = (engine){
        .op = op,
        .canvas = request->canvas,
        .threads = (int)smaller(request->threads, larger(work / WORK_FOR_A_THREAD, 1)),
        .family = cpu_operators[op->family],
    };
    mpem_status status = kernels_for(&e->kernels, request->isa, error);
    e->data.slot = TAKE(&e->memory, op->sampling.distinct, uint32_t);
    if (!status && !(e->data.slot && e->family->open(e)))
        status = OUT_OF_MEMORY(error);
    if (status) {
        close_engine(e);
        return status;
    }

    const int workers = count_workers(e, request);
    const size_t together = e->family->items_together ? e->family->items_together(e) : 1;
    *traits = (engine_traits){
        .device = e->kernels.name,
        .data_length = e->data.length,
        .capacity = smaller(together, groups_of(workers, request->batch)),
        .workers = workers,
        .poll = 1,
    };
    *opened = e;
    return MPEM_OK;
}

static context *attach(engine *e, size_t capacity)
{
    context *c = malloc(sizeof *c);
    if (!c)
        return NULL;
    *c = (context){.engine = e, .capacity = capacity, .error.size = sizeof c->error};
    /* Loops go over rows, runs of tiles, or pieces of a vector. */
    const size_t floats = larger(canvas_floats(&e->canvas), e->data.length);
    const size_t pieces = e->canvas.padded_rows + groups_of(PIECE / 2, floats) + e->threads;
    c->partials = TAKE(&c->memory, pieces * TALLY_COUNT, double);
    c->teamwork = TAKE(&c->memory, 1, teamwork);
    c->passes = TAKE(&c->memory, capacity, pass);
    if (e->family->attach)
        e->family->attach(c);
    return c;
}

static void detach(context *c)
{
    forest_scratch_destroy(c->forest);
    arena_free(&c->memory);
    free(c);
}

static void *allocate(context *c, size_t bytes)
{
    return arena_take(&c->memory, 1, bytes);
}

static memory_use engine_memory(const engine *e)
{
    return (memory_use){.host = e->memory.bytes};
}

static memory_use context_memory(const context *c)
{
    return (memory_use){.host = c->memory.bytes};
}

static mpem_status status_of(const context *c, mpem_error *error)
{
    if (c->memory.failed)
        return FAIL(error, MPEM_ERROR_MEMORY, "out of memory: the plan needs at least %zu MB",
                    groups_of(1000000, c->memory.bytes + c->engine->memory.bytes));
    return c->status ? FAIL(error, c->status, "%s", c->error.message) : MPEM_OK;
}

/* Products are shared out by parallel_for. OpenBLAS would start a team of its own, of the size that
 * OpenMP has for the calling thread. */
static void begin(context *c, const session *s)
{
    c->status = c->memory.failed ? MPEM_ERROR_MEMORY : MPEM_OK;
    c->threads = (int)smaller(s->threads, c->engine->threads);
    c->callers_threads = omp_get_max_threads();
    if (!c->engine->family->sequential)
        omp_set_num_threads(1);
}

static mpem_status end(context *c, mpem_error *error)
{
    omp_set_num_threads(c->callers_threads);
    return status_of(c, error);
}

static void write_bytes(context *c, void *to, const void *from, size_t bytes)
{
    if (!c->status)
        memcpy(to, from, bytes);
}

static mpem_status read_bytes(context *c, void *to, const void *from, size_t bytes)
{
    write_bytes(c, to, from, bytes);
    return c->status;
}

static double lap(context *c)
{
    const double start = c->lap_start;
    c->lap_start = omp_get_wtime();
    return c->lap_start - start;
}

const backend cpu_backend = {
    .name = "cpu",
    .describe = describe,
    .open = open_engine,
    .close = close_engine,
    .attach = attach,
    .detach = detach,
    .allocate = allocate,
    .engine_memory = engine_memory,
    .context_memory = context_memory,
    .begin = begin,
    .end = end,
    .status = status_of,
    .write = write_bytes,
    .read = read_bytes,
    .lap = lap,
    .load_data = cpu_load_data,
    .load_image = cpu_load_image,
    .store_data = cpu_store_data,
    .store_image = cpu_store_image,
    .combine = cpu_combine,
    .dot = cpu_dot,
    .assign = cpu_assign,
    .brighten = cpu_brighten,
    .compare = cpu_compare,
    .forward = cpu_forward,
    .adjoint = cpu_adjoint,
    .project = cpu_project,
    .analyse = cpu_analyse,
    .synthesise = cpu_synthesise,
    .m_step = cpu_m_step,
    .m_step_tiles = cpu_m_step_tiles,
    .forest = &cpu_forest,
    .nodes = &cpu_nodes,
};
