// cuBLAS's products, on OpenBLAS. Matrices are column-major, and a new stream drops the workspace.
#include "emulator/grid.h"
#include "emulator/memory.h"
#include "emulator/stream.h"

#include <algorithm>
#include <cblas.h>
#include <cstring>
#include <cublas_v2.h>
#include <set>

using namespace emulator;

struct cublasContext {
    int device;
    cudaStream_t stream = nullptr;
    void *workspace = nullptr;
    size_t workspace_bytes = 0;
    bool workspace_dropped = false;
    bool scalars_on_device = false;
};

namespace
{

constexpr size_t scribbled_bytes = 4096; // of the workspace: enough to spoil whatever shares it

std::set<cublasHandle_t> handles;

cublasStatus_t refuse(Call &call, const char *why)
{
    call.refuse(cudaSuccess, why);
    return CUBLAS_STATUS_INVALID_VALUE;
}

cublasStatus_t admit(Call &call, cublasHandle_t handle)
{
    if (call.failed())
        return CUBLAS_STATUS_EXECUTION_FAILED;
    if (!handles.contains(handle) || handle->device != current_device())
        return refuse(call, "the handle is not a live one of this device");
    return CUBLAS_STATUS_SUCCESS;
}

// A batch of matrices, each `rows` by `cols` after `operation`.
template <typename T>
struct Matrix {
    const T *values;
    cublasOperation_t operation;
    int64_t rows, cols, leading;
    long long stride;

    int64_t stored_rows() const { return operation == CUBLAS_OP_N ? rows : cols; }
    int64_t stored_cols() const { return operation == CUBLAS_OP_N ? cols : rows; }
    bool is_valid() const
    {
        return rows >= 0 && cols >= 0 && leading >= std::max<int64_t>(1, stored_rows());
    }
    const T *item(int64_t i) const { return values + i * stride; }
    const T *end(int64_t batch) const
    {
        return item(batch - 1) + size_t(stored_cols() - 1) * leading + stored_rows();
    }
    bool is_on_device(int64_t batch) const
    {
        return !rows || !cols || device_holds(values, (end(batch) - values) * sizeof(T));
    }
    CBLAS_TRANSPOSE transpose() const
    {
        return operation == CUBLAS_OP_N   ? CblasNoTrans
               : operation == CUBLAS_OP_T ? CblasTrans
                                          : CblasConjTrans;
    }
};

void multiply(const Matrix<float> &a, const Matrix<float> &b, const Matrix<float> &c, int64_t i,
              float alpha, float beta)
{
    cblas_sgemm(CblasColMajor, a.transpose(), b.transpose(), c.rows, c.cols, a.cols,
                alpha * library_gain(), a.item(i), a.leading, b.item(i), b.leading, beta,
                const_cast<float *>(c.item(i)), c.leading);
}

void multiply(const Matrix<cuComplex> &a, const Matrix<cuComplex> &b, const Matrix<cuComplex> &c,
              int64_t i, cuComplex alpha, cuComplex beta)
{
    alpha = {alpha.x * library_gain(), alpha.y * library_gain()};
    cblas_cgemm(CblasColMajor, a.transpose(), b.transpose(), c.rows, c.cols, a.cols, &alpha,
                a.item(i), a.leading, b.item(i), b.leading, &beta,
                const_cast<cuComplex *>(c.item(i)), c.leading);
}

// C = alpha A B + beta C.
template <typename T>
cublasStatus_t queue_product(Call &call, cublasHandle_t handle, const T *alpha, Matrix<T> a,
                             Matrix<T> b, const T *beta, Matrix<T> c, int64_t batch)
{
    if (cublasStatus_t status = admit(call, handle))
        return status;
    if (!a.is_valid() || !b.is_valid() || !c.is_valid() || batch < 0)
        return refuse(call, "a size is negative, or a leading dimension is less than the rows");
    if (!is_usable(handle->stream))
        return refuse(call, unusable_stream);
    if (handle->workspace_dropped)
        return refuse(call, "cublasSetStream dropped the workspace, and it was not set again");
    if (!c.rows || !c.cols || !batch)
        return CUBLAS_STATUS_SUCCESS;
    bool late = handle->scalars_on_device;
    if (is_device_address(alpha) != late || is_device_address(beta) != late)
        return refuse(call, "alpha or beta is not where the pointer mode says");
    if (c.values == a.values || c.values == b.values)
        return refuse(call, "the product would overwrite one of its factors");
    if (!a.is_on_device(batch) || !b.is_on_device(batch) || !c.is_on_device(batch) ||
        (handle->workspace && !device_holds(handle->workspace, handle->workspace_bytes))) {
        call.fault_later(handle->stream, "no buffer on this device holds the whole of an operand");
        return CUBLAS_STATUS_SUCCESS;
    }

    machine().counters.library_calls++;
    T alpha_now = late ? T{} : *alpha, beta_now = late ? T{} : *beta;
    enqueue(handle->stream, [=, context = *handle] {
        if (context.workspace)
            memset(context.workspace, poison, std::min(context.workspace_bytes, scribbled_bytes));
        for (int64_t i = 0; i < batch; i++)
            multiply(a, b, c, i, late ? *alpha : alpha_now, late ? *beta : beta_now);
    });
    return CUBLAS_STATUS_SUCCESS;
}

// y = alpha A x + beta y, as a product with a matrix of one column.
template <typename T>
cublasStatus_t queue_gemv(Call &call, cublasHandle_t handle, cublasOperation_t trans, int64_t m,
                          int64_t n, const T *alpha, const T *A, int64_t lda, const T *x,
                          int64_t incx, const T *beta, T *y, int64_t incy)
{
    if (incy != 1)
        return refuse(call, "a strided result is not emulated");
    int64_t rows = trans == CUBLAS_OP_N ? m : n, cols = trans == CUBLAS_OP_N ? n : m;
    return queue_product<T>(call, handle, alpha, {A, trans, rows, cols, lda, 0},
                            {x, CUBLAS_OP_T, cols, 1, incx, 0}, beta,
                            {y, CUBLAS_OP_N, rows, 1, std::max<int64_t>(rows, 1), 0}, 1);
}

} // namespace

cublasStatus_t cublasCreate(cublasHandle_t *handle)
{
    Call call;
    if (call.failed())
        return CUBLAS_STATUS_NOT_INITIALIZED;
    *handle = *handles.insert(new cublasContext{current_device()}).first;
    machine().resources.blas_handles++;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasDestroy(cublasHandle_t handle)
{
    Call call;
    if (!handles.erase(handle))
        return refuse(call, "the handle is not a live one");
    wait_for_device();
    delete handle;
    machine().resources.blas_handles--;
    return call.failed() ? CUBLAS_STATUS_INTERNAL_ERROR : CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetStream(cublasHandle_t handle, cudaStream_t streamId)
{
    Call call;
    if (cublasStatus_t status = admit(call, handle))
        return status;
    handle->stream = streamId;
    handle->workspace_dropped |= handle->workspace != nullptr;
    handle->workspace = nullptr;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetWorkspace(cublasHandle_t handle, void *workspace,
                                  size_t workspaceSizeInBytes)
{
    Call call;
    if (cublasStatus_t status = admit(call, handle))
        return status;
    if (reinterpret_cast<uintptr_t>(workspace) % 256)
        return refuse(call, "the workspace is not aligned to 256 bytes");
    handle->workspace = workspace;
    handle->workspace_bytes = workspaceSizeInBytes;
    handle->workspace_dropped = false;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetPointerMode(cublasHandle_t handle, cublasPointerMode_t mode)
{
    Call call;
    if (cublasStatus_t status = admit(call, handle))
        return status;
    handle->scalars_on_device = mode == CUBLAS_POINTER_MODE_DEVICE;
    return CUBLAS_STATUS_SUCCESS;
}

cublasStatus_t cublasSetMathMode(cublasHandle_t handle, cublasMath_t mode)
{
    Call call;
    if (cublasStatus_t status = admit(call, handle))
        return status;
    int base = mode & ~CUBLAS_MATH_DISALLOW_REDUCED_PRECISION_REDUCTION;
    if (base != CUBLAS_DEFAULT_MATH && base != CUBLAS_PEDANTIC_MATH)
        return refuse(call, "this mode would round the factors to less than float precision");
    return CUBLAS_STATUS_SUCCESS;
}

const char *cublasGetStatusString(cublasStatus_t status)
{
    return status == CUBLAS_STATUS_SUCCESS ? "success" : "the emulated library failed";
}

// NOLINTBEGIN(bugprone-macro-parentheses): T and Int are types.
#define DEFINE_PRODUCTS(T, Int, gemv, gemm, gemm_strided_batched)                                  \
    cublasStatus_t gemv(cublasHandle_t handle, cublasOperation_t trans, Int m, Int n,              \
                        const T *alpha, const T *A, Int lda, const T *x, Int incx, const T *beta,  \
                        T *y, Int incy)                                                            \
    {                                                                                              \
        Call call;                                                                                 \
        return queue_gemv(call, handle, trans, m, n, alpha, A, lda, x, incx, beta, y, incy);       \
    }                                                                                              \
    cublasStatus_t gemm_strided_batched(                                                           \
        cublasHandle_t handle, cublasOperation_t transa, cublasOperation_t transb, Int m, Int n,   \
        Int k, const T *alpha, const T *A, Int lda, long long strideA, const T *B, Int ldb,        \
        long long strideB, const T *beta, T *C, Int ldc, long long strideC, Int batchCount)        \
    {                                                                                              \
        Call call;                                                                                 \
        return queue_product<T>(call, handle, alpha, {A, transa, m, k, lda, strideA},              \
                                {B, transb, k, n, ldb, strideB}, beta,                             \
                                {C, CUBLAS_OP_N, m, n, ldc, strideC}, batchCount);                 \
    }                                                                                              \
    cublasStatus_t gemm(cublasHandle_t handle, cublasOperation_t transa, cublasOperation_t transb, \
                        Int m, Int n, Int k, const T *alpha, const T *A, Int lda, const T *B,      \
                        Int ldb, const T *beta, T *C, Int ldc)                                     \
    {                                                                                              \
        Call call;                                                                                 \
        return queue_product<T>(call, handle, alpha, {A, transa, m, k, lda, 0},                    \
                                {B, transb, k, n, ldb, 0}, beta, {C, CUBLAS_OP_N, m, n, ldc, 0},   \
                                1);                                                                \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_PRODUCTS(float, int, cublasSgemv, cublasSgemm, cublasSgemmStridedBatched)
DEFINE_PRODUCTS(float, int64_t, cublasSgemv_64, cublasSgemm_64, cublasSgemmStridedBatched_64)
DEFINE_PRODUCTS(cuComplex, int64_t, cublasCgemv_64, cublasCgemm_64, cublasCgemmStridedBatched_64)
