/* Dense and block operators: all blocks of all items go through one cuBLAS product each way. */
#include "operator.cuh"

#include <cublas_v2.h>

namespace gpu
{
namespace
{

/* [block][part][row-major pixel]. An image's sides fit 32 bits, where dividing is quicker. */
struct block_order {
    unsigned rows, cols; /* of a block */
    size_t across;       /* blocks */

    __device__ size_t operator()(const canvas &c, int part, size_t row, size_t col) const
    {
        const unsigned i = static_cast<unsigned>(row), j = static_cast<unsigned>(col);
        const size_t block = i / rows * across + j / cols;
        return ((block * c.parts + part) * rows + i % rows) * cols + j % cols;
    }
};

bool check_cublas(holdings &h, cublasStatus_t result, const char *doing)
{
    if (result != CUBLAS_STATUS_SUCCESS)
        h.fail(result == CUBLAS_STATUS_ALLOC_FAILED ? MPEM_ERROR_MEMORY : MPEM_ERROR_DEVICE,
               "the GPU failed while %s: %s (cuBLAS error %d)", doing,
               cublasGetStatusString(result), static_cast<int>(result));
    return result == CUBLAS_STATUS_SUCCESS;
}

/* To cuBLAS, which is column-major, the row-major matrix is its own transpose: width x height. So
 * CUBLAS_OP_T applies the matrix, and CUBLAS_OP_N its adjoint, to runs that lie end to end. */
void multiply(batch on, cublasOperation_t operation, const float *in, float *out)
{
    context &c = *on.context;
    if (!c.held.ok())
        return;
    const block_matrix &m = c.e->op->matrix;
    const auto width = static_cast<int64_t>(m.width), height = static_cast<int64_t>(m.height);
    const auto runs = static_cast<int64_t>(on.count * (packed_floats(c.e->shape) / m.width));
    const int64_t read = operation == CUBLAS_OP_T ? width : height;
    const int64_t written = operation == CUBLAS_OP_T ? height : width;
    const float one = 1, zero = 0;
    const cublasStatus_t result =
        runs == 1 ? cublasSgemv_64(c.blas, operation, width, height, &one, c.e->entries, width, in,
                                   1, &zero, out, 1)
                  : cublasSgemm_64(c.blas, operation, CUBLAS_OP_N, written, runs, read, &one,
                                   c.e->entries, width, in, read, &zero, out, written);
    check_cublas(c.held, result, "multiplying by the patterns");
}

void attach_matrix(context &c)
{
    c.products = c.held.device<float>(c.capacity * c.e->layout.length());
    cublasHandle_t made = nullptr;
    if (c.held.ok() && check_cublas(c.held, cublasCreate(&made), "starting cuBLAS"))
        c.blas = made;
}

void run_matrix(batch on, const sweep &s)
{
    context &c = *on.context;
    const block_matrix &m = c.e->op->matrix;
    const block_order order = {static_cast<unsigned>(m.block_rows),
                               static_cast<unsigned>(m.block_cols), c.e->shape.cols / m.block_cols};
    if (s.has_x()) {
        pack(on, order, c.packed, s.x);
        multiply(on, CUBLAS_OP_T, c.packed, c.products);
    }
    exchange_products(on, s);
    if (s.has_out()) {
        multiply(on, CUBLAS_OP_N, c.products, c.packed);
        unpack(on, order, s.out, c.packed, s.gain);
    }
}

} // namespace

void blas_use_stream(context &c)
{
    if (c.blas && c.held.ok())
        check_cublas(c.held, cublasSetStream(c.blas, c.stream), "giving cuBLAS its stream");
}

void blas_close(context &c)
{
    if (c.blas)
        cublasDestroy(c.blas);
}

const family matrix_family = {attach_matrix, run_matrix};

} // namespace gpu
