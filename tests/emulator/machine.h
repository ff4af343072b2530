// The state that the emulator's parts share, and the gate that every CUDA call passes through.
#pragma once

#include "emulator/control.h"

#pragma GCC visibility push(default) // tests call the runtime through the emulated plug-in
#include <cuda_runtime_api.h>
#pragma GCC visibility pop

namespace emulator
{

// Touch these only during a Call.
struct Machine {
    Settings settings;
    Counters counters;
    Resources resources;
    cudaError_t sticky_error;
};
Machine &machine();

int current_device();

// Describes a breach of CUDA's rules, and counts it.
[[gnu::format(printf, 1, 2)]] void report_defect(const char *format, ...);

// Holds the one lock for the length of a call, and decides whether the call is to fail.
//
// A call that releases something does so even when it fails, since its caller can do no more.
class Call
{
public:
    explicit Call(cudaError_t if_struck = cudaErrorUnknown,
                  const char *name = __builtin_FUNCTION());
    ~Call();
    Call(const Call &) = delete;
    Call &operator=(const Call &) = delete;

    bool failed() const { return error_ != cudaSuccess; }

    // What the runtime returns: the first failure of this call, or a kernel's.
    cudaError_t result(cudaError_t error = cudaSuccess);

    // Reports a defect that CUDA itself answers with `error`.
    cudaError_t refuse(cudaError_t error, const char *why);

    // Reports a defect that would fault on the device, so that only later calls fail.
    void fault_later(cudaStream_t stream, const char *why);

private:
    const char *name_;
    cudaError_t error_ = cudaSuccess;
};

// By how much cuBLAS and cuFFT scale their results.
inline float library_gain()
{
    return machine().settings.miscomputes ? 1.05F : 1.0F;
}

} // namespace emulator
