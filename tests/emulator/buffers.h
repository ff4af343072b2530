// A device buffer and a stream that release themselves, for tests that call the runtime.
#pragma once

#include <cuda_runtime_api.h>
#include <gtest/gtest.h>
#include <vector>

using Floats = std::vector<float>;

class DeviceFloats
{
public:
    explicit DeviceFloats(size_t count) : count_(count)
    {
        EXPECT_EQ(cudaMalloc(reinterpret_cast<void **>(&data_), bytes()), cudaSuccess);
    }
    explicit DeviceFloats(const Floats &values) : DeviceFloats(values.size())
    {
        cudaMemcpy(data_, values.data(), bytes(), cudaMemcpyHostToDevice);
        cudaDeviceSynchronize();
    }
    DeviceFloats(const DeviceFloats &) = delete;
    ~DeviceFloats() { cudaFree(data_); }

    float *data() const { return data_; }
    size_t bytes() const { return count_ * sizeof(float); }
    Floats read() const
    {
        Floats values(count_);
        EXPECT_EQ(cudaMemcpy(values.data(), data_, bytes(), cudaMemcpyDeviceToHost), cudaSuccess);
        return values;
    }

private:
    size_t count_;
    float *data_ = nullptr;
};

struct Stream {
    explicit Stream(unsigned flags = cudaStreamNonBlocking)
    {
        cudaStreamCreateWithFlags(&handle, flags);
    }
    Stream(const Stream &) = delete;
    ~Stream() { cudaStreamDestroy(handle); }
    operator cudaStream_t() const { return handle; }

    cudaStream_t handle = nullptr;
};
