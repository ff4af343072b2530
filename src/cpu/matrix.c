/* Dense and block operators, which are bound by the speed at which the matrix can be read.
 *
 * So all blocks of all items go through it together, as one BLAS product each way; and a lone
 * vector goes forward and back in a single pass over the rows. Data are laid out as in
 * block_matrix, and the items of a product are packed end to end. */
#include "cpu/operator.h"
#include "cpu/stages.h"

#include <cblas.h>
#include <string.h>

enum {
    VECTORS_TOGETHER = 64, /* from about here on, a product is bound by arithmetic */
    MOST_BANDS = 8,        /* threads that can share one pass: each needs an image for its sum */
};

typedef struct scratch {
    float *blocks, *residuals;
    float *sums; /* one for each band */
} scratch;

/* That the matrix multiplies, for one item. */
static size_t vectors_in_item(const engine *e)
{
    return e->data.length / e->op->matrix.height;
}

static bool open_matrix(engine *e)
{
    const block_matrix *m = &e->op->matrix;
    for (size_t j = 0; j < m->blocks * m->patterns; j++)
        e->data.slot[j] =
            (uint32_t)(j / m->patterns * m->patterns * e->op->data_parts + j % m->patterns);
    e->data.part_pitch = m->patterns;
    e->data.length = operator_equations(e->op);
    return true;
}

static size_t items_together(const engine *e)
{
    return groups_of(vectors_in_item(e), VECTORS_TOGETHER);
}

static void attach(context *c)
{
    const engine *e = c->engine;
    scratch *s = c->scratch = TAKE(&c->memory, 1, scratch);
    if (!s)
        return;
    s->blocks = TAKE(&c->memory, c->capacity * operator_image_floats(e->op), float);
    s->residuals = TAKE(&c->memory, c->capacity * e->data.length, float);
    if (vectors_in_item(e) == 1)
        s->sums = TAKE(&c->memory, smaller(e->threads, MOST_BANDS) * e->op->matrix.width, float);
}

/* Where a row of one part of a block begins in the image; they are numbered in packed order. */
static size_t block_row_start(const engine *e, size_t index, size_t *part)
{
    const block_matrix *m = &e->op->matrix;
    const canvas *c = &e->canvas;
    const size_t across = c->cols / m->block_cols, block = index / m->block_rows / c->parts;
    const size_t row = block / across * m->block_rows + index % m->block_rows;
    *part = index / m->block_rows % c->parts;
    return *part * c->plane + row * c->stride + block % across * m->block_cols;
}

static void cut_into_blocks(const engine *e, float *blocks, const pass *p)
{
    const size_t cols = e->op->matrix.block_cols, rows = operator_image_floats(e->op) / cols;
    for (size_t i = 0, part = 0; i < rows; i++) {
        const float *pixels = p->x + block_row_start(e, i, &part), offset = p->offset[part];
        for (size_t col = 0; col < cols; col++)
            blocks[i * cols + col] = pixels[col] - offset;
    }
}

static void join_blocks(const engine *e, const pass *p, const float *blocks)
{
    const size_t cols = e->op->matrix.block_cols, rows = operator_image_floats(e->op) / cols;
    for (size_t i = 0, part = 0; i < rows; i++)
        e->kernels.scale(p->out + block_row_start(e, i, &part), p->gain, blocks + i * cols, cols);
}

/* Each of `count` rows of `out` is the matrix, or its transpose, times that row of `in`. */
typedef struct product {
    const block_matrix *matrix;
    bool transposed;
    size_t count;
    const float *in;
    float *out;
    size_t slice; /* columns of `out` for each thread, which so reads its own part of the matrix */
} product;

static void multiply_slice(const void *argument, size_t index, int thread)
{
    (void)thread;
    const product *p = argument;
    const int height = (int)p->matrix->height, width = (int)p->matrix->width;
    const int from = p->transposed ? height : width, to = p->transposed ? width : height;
    const size_t first = index * p->slice;
    const int columns = (int)smaller(p->slice, to - first);
    const float *entries = p->matrix->entries + (p->transposed ? first : first * width);
    if (p->count > 1)
        cblas_sgemm(CblasRowMajor, CblasNoTrans, p->transposed ? CblasNoTrans : CblasTrans,
                    (int)p->count, columns, from, 1, p->in, from, entries, width, 0, p->out + first,
                    to);
    else if (p->transposed)
        cblas_sgemv(CblasRowMajor, CblasTrans, from, columns, 1, entries, width, p->in, 1, 0,
                    p->out + first, 1);
    else
        cblas_sgemv(CblasRowMajor, CblasNoTrans, columns, from, 1, entries, width, p->in, 1, 0,
                    p->out + first, 1);
}

static void multiply(const context *c, bool transposed, size_t count, const float *in, float *out)
{
    const block_matrix *m = &c->engine->op->matrix;
    const size_t columns = transposed ? m->width : m->height;
    const size_t slice = round_up(groups_of(c->threads, columns), CANVAS_ALIGNMENT);
    parallel_for(c, groups_of(slice, columns), multiply_slice,
                 &(product){m, transposed, count, in, out, slice});
}

typedef struct sweep_job {
    const struct context *context;
    const float *y;
    size_t bands;
} sweep_job;

static void sweep_band(const void *argument, size_t band, int thread)
{
    (void)thread;
    const sweep_job *j = argument;
    const engine *e = j->context->engine;
    const block_matrix *m = &e->op->matrix;
    const scratch *s = j->context->scratch;
    const size_t first = band * m->height / j->bands, end = (band + 1) * m->height / j->bands;
    float *sum = memset(s->sums + band * m->width, 0, m->width * sizeof *sum);
    j->context->partials[band] =
        e->kernels.project_rows(m->entries + first * m->width, end - first, m->width, s->blocks,
                                j->y ? j->y + first : NULL, sum);
}

static void project_in_one_sweep(context *c, pass *p)
{
    const engine *e = c->engine;
    const scratch *s = c->scratch;
    const size_t bands = smaller(c->threads, MOST_BANDS), width = e->op->matrix.width;
    cut_into_blocks(e, s->blocks, p);
    parallel_for(c, bands, sweep_band, &(sweep_job){c, p->y, bands});
    for (size_t band = 1; band < bands; band++)
        e->kernels.combine(s->sums, 1, s->sums, 1, s->sums + band * width, width);
    p->misfit = sum_partials(c, bands, 0, 1);
    join_blocks(e, p, s->sums);
}

/* Between the two products: `residual` comes with Ax, and leaves with what the adjoint takes. */
static void meet_data(const context *c, pass *p, float *residual)
{
    const kernels *k = &c->engine->kernels;
    const size_t length = c->engine->data.length;
    if (p->way == PASS_FORWARD) {
        memcpy(p->data, residual, length * sizeof *residual);
    } else if (p->way == PASS_ADJOINT) {
        memcpy(residual, p->y, length * sizeof *residual);
    } else {
        k->combine(residual, -1, residual, p->y ? 1 : 0, p->y ? p->y : residual, length);
        p->misfit = inner_product(c, residual, residual, length);
    }
}

static void apply(context *c, pass *passes, size_t count)
{
    const engine *e = c->engine;
    const scratch *s = c->scratch;
    const size_t floats = operator_image_floats(e->op), together = count * vectors_in_item(e);
    if (together == 1 && passes->way == PASS_PROJECT) {
        project_in_one_sweep(c, passes);
        return;
    }
    if (passes->x) {
        for (size_t i = 0; i < count; i++)
            cut_into_blocks(e, s->blocks + i * floats, &passes[i]);
        multiply(c, false, together, s->blocks, s->residuals);
    }
    for (size_t i = 0; i < count; i++)
        meet_data(c, &passes[i], s->residuals + i * e->data.length);
    if (passes->out) {
        multiply(c, true, together, s->residuals, s->blocks);
        for (size_t i = 0; i < count; i++)
            join_blocks(e, &passes[i], s->blocks + i * floats);
    }
}

const cpu_operator cpu_matrix = {
    .open = open_matrix, .attach = attach, .items_together = items_together, .apply = apply};
