// A fresh emulated machine for each test, and buffers that free themselves.
#pragma once

#include "emulator/control.h"

#include <cuda_runtime_api.h>
#include <gtest/gtest.h>
#include <vector>

class Emulator : public testing::Test
{
protected:
    void SetUp() override { emulator::reset({}); }
    void TearDown() override { EXPECT_EQ(emulator::resources(), emulator::Resources{}); }
};

inline testing::AssertionResult defect_says(const char *words)
{
    if (std::string(emulator::first_defect()).find(words) != std::string::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure()
           << "the first defect is '" << emulator::first_defect() << "'";
}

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
