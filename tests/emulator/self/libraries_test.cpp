// The emulated cuBLAS and cuFFT compute what the real ones do, and keep their awkward contracts.
#include "emulator/self/fixture.h"

#include <cmath>
#include <cublas_v2.h>
#include <cufft.h>

namespace
{

class Blas : public Emulator
{
protected:
    void SetUp() override
    {
        Emulator::SetUp();
        cublasCreate(&handle);
    }
    void TearDown() override
    {
        cublasDestroy(handle);
        Emulator::TearDown();
    }

    // y = A x, for A of 2 rows and 3 columns.
    cublasStatus_t apply(const float *a, int leading, const DeviceFloats &x, const DeviceFloats &y)
    {
        return cublasSgemv(handle, CUBLAS_OP_N, 2, 3, &one, a, leading, x.data(), 1, &zero,
                           y.data(), 1);
    }

    cublasHandle_t handle = nullptr;
    const float one = 1, zero = 0;
    const Floats matrix = {1, 4, 2, 5, 3, 6}; // rows (1 2 3) and (4 5 6)
};

TEST_F(Blas, MatricesAreColumnMajorAndZeroBetaIgnoresNaN)
{
    DeviceFloats a(matrix), x(Floats{1, 10, 100}), y(2), gram(4), each(3);
    apply(a.data(), 2, x, y);
    EXPECT_EQ(y.read(), (Floats{321, 654}));
    cublasSgemm(handle, CUBLAS_OP_N, CUBLAS_OP_T, 2, 2, 3, &one, a.data(), 2, a.data(), 2, &zero,
                gram.data(), 2);
    EXPECT_EQ(gram.read(), (Floats{14, 32, 32, 77}));
    cublasSgemmStridedBatched(handle, CUBLAS_OP_T, CUBLAS_OP_N, 1, 1, 2, &one, a.data(), 2, 2,
                              x.data(), 2, 0, &zero, each.data(), 1, 1, 3);
    EXPECT_EQ(each.read(), (Floats{41, 52, 63}));
}

TEST_F(Blas, AWrongLeadingDimensionOrAHostMatrixIsCaught)
{
    DeviceFloats a(matrix), x(3), y(2);
    EXPECT_EQ(apply(a.data(), 1, x, y), CUBLAS_STATUS_INVALID_VALUE);
    emulator::reset({});
    apply(a.data(), 3, x, y);
    EXPECT_EQ(cudaDeviceSynchronize(), cudaErrorIllegalAddress);
    emulator::reset({});
    apply(matrix.data(), 2, x, y);
    EXPECT_EQ(cudaDeviceSynchronize(), cudaErrorIllegalAddress);
}

TEST_F(Blas, SettingTheStreamDropsTheWorkspace)
{
    DeviceFloats a(matrix), x(3), y(2), workspace(64);
    cublasSetWorkspace(handle, workspace.data(), workspace.bytes());
    EXPECT_EQ(apply(a.data(), 2, x, y), CUBLAS_STATUS_SUCCESS);
    cublasSetStream(handle, nullptr);
    EXPECT_NE(apply(a.data(), 2, x, y), CUBLAS_STATUS_SUCCESS);
    EXPECT_TRUE(defect_says("dropped the workspace"));
}

struct Plan {
    Plan(cufftType type, std::vector<long long> size, long long batch = 1, bool allocates = true)
    {
        size_t work_bytes = 0;
        cufftCreate(&handle);
        cufftSetAutoAllocation(handle, allocates);
        cufftMakePlanMany64(handle, size.size(), size.data(), nullptr, 0, 0, nullptr, 0, 0, type,
                            batch, &work_bytes);
    }
    Plan(const Plan &) = delete;
    ~Plan() { cufftDestroy(handle); }

    cufftHandle handle = 0;
};

cufftComplex *complex(const DeviceFloats &values)
{
    return reinterpret_cast<cufftComplex *>(values.data());
}

using Fft = Emulator;

TEST_F(Fft, ARoundTripIsNotNormalisedAndSpoilsTheSpectrum)
{
    DeviceFloats signal(Floats{1, 2, 3, 4, 0, 1, 0, 0}), spectrum(12), back(8);
    Plan forward(CUFFT_R2C, {4}, 2), inverse(CUFFT_C2R, {4}, 2);
    cufftExecR2C(forward.handle, signal.data(), complex(spectrum));
    EXPECT_EQ(spectrum.read(), (Floats{10, 0, -2, 2, -2, 0, 1, 0, 0, -1, -1, 0}));
    cufftExecC2R(inverse.handle, complex(spectrum), back.data());
    EXPECT_EQ(back.read(), (Floats{4, 8, 12, 16, 0, 4, 0, 0}));
    EXPECT_TRUE(std::isnan(spectrum.read()[0]));
}

TEST_F(Fft, ASpectrumThatIsNotHermitianGivesNaN)
{
    DeviceFloats spectrum(Floats{1, 1, 0, 0, 0, 0}), signal(4);
    Plan inverse(CUFFT_C2R, {4});
    cufftExecC2R(inverse.handle, complex(spectrum), signal.data());
    EXPECT_TRUE(std::isnan(signal.read()[0]));
}

TEST_F(Fft, AStridedPlanTransformsColumnsInPlace)
{
    DeviceFloats image(Floats{1, 0, 2, 0, 10, 0, 20, 1});
    cufftHandle plan = 0;
    long long length = 2;
    size_t work_bytes = 0;
    cufftCreate(&plan);
    cufftMakePlanMany64(plan, 1, &length, &length, 2, 1, &length, 2, 1, CUFFT_C2C, 2, &work_bytes);
    cufftExecC2C(plan, complex(image), complex(image), CUFFT_FORWARD);
    EXPECT_EQ(image.read(), (Floats{11, 0, 22, 1, -9, 0, -18, -1}));
    cufftDestroy(plan);
}

TEST_F(Fft, AMissingWorkAreaMisalignedDataOrAShortBufferIsCaught)
{
    DeviceFloats signal(5), spectrum(5);
    Plan bare(CUFFT_R2C, {4}, 1, false), plan(CUFFT_R2C, {4});
    EXPECT_EQ(cufftExecR2C(bare.handle, signal.data(), complex(spectrum)), CUFFT_NO_WORKSPACE);
    EXPECT_EQ(cufftExecR2C(plan.handle, signal.data() + 1, complex(spectrum)), CUFFT_INVALID_VALUE);
    cufftExecR2C(plan.handle, signal.data(), complex(spectrum));
    EXPECT_EQ(cudaDeviceSynchronize(), cudaErrorIllegalAddress);
}

TEST_F(Fft, OnePlanOnTwoStreamsAtOnceIsCaught)
{
    DeviceFloats first(8), second(8);
    Stream one, other;
    Plan plan(CUFFT_C2C, {2, 2});
    cufftSetStream(plan.handle, one);
    cufftExecC2C(plan.handle, complex(first), complex(first), CUFFT_FORWARD);
    cufftSetStream(plan.handle, other);
    cufftExecC2C(plan.handle, complex(second), complex(second), CUFFT_FORWARD);
    EXPECT_NE(cudaStreamSynchronize(other), cudaSuccess);
    EXPECT_TRUE(defect_says("two streams"));
}

} // namespace
