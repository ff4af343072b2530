// The runtime's calls that choose and describe a device.
#include "emulator/grid.h"
#include "emulator/machine.h"

#include <cstdio>

using namespace emulator;

namespace
{

thread_local int chosen_device;

cudaError_t find_device(int device)
{
    return device >= 0 && device < machine().settings.devices ? cudaSuccess
                                                              : cudaErrorInvalidDevice;
}

} // namespace

int emulator::current_device()
{
    return chosen_device;
}

cudaError_t cudaGetDeviceCount(int *count)
{
    Call call(cudaErrorInitializationError);
    if (!call.failed())
        *count = machine().settings.devices;
    return call.result();
}

cudaError_t cudaGetDevice(int *device)
{
    Call call;
    if (!call.failed())
        *device = chosen_device;
    return call.result();
}

cudaError_t cudaSetDevice(int device)
{
    Call call(cudaErrorDevicesUnavailable);
    cudaError_t error = call.result(find_device(device));
    if (!error)
        chosen_device = device;
    return error;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *prop, int device)
{
    Call call;
    if (cudaError_t error = call.result(find_device(device)))
        return error;
    const Settings &settings = machine().settings;
    *prop = {};
    snprintf(prop->name, sizeof prop->name, "Emulated GPU %d", device);
    prop->totalGlobalMem = settings.memory;
    prop->major = settings.capability / 10;
    prop->minor = settings.capability % 10;
    prop->multiProcessorCount = settings.multiprocessors;
    prop->warpSize = warp_size;
    prop->maxThreadsPerBlock = max_block_threads;
    return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attr, int device)
{
    Call call;
    if (cudaError_t error = call.result(find_device(device)))
        return error;
    const struct {
        cudaDeviceAttr attribute;
        int value;
    } known[] = {
        {cudaDevAttrComputeCapabilityMajor, machine().settings.capability / 10},
        {cudaDevAttrComputeCapabilityMinor, machine().settings.capability % 10},
        {cudaDevAttrComputeMode, cudaComputeModeDefault},
        {cudaDevAttrMultiProcessorCount, machine().settings.multiprocessors},
        {cudaDevAttrMaxThreadsPerBlock, max_block_threads},
        {cudaDevAttrMaxThreadsPerMultiProcessor, 1024},
        {cudaDevAttrWarpSize, warp_size},
    };
    for (const auto &entry : known)
        if (entry.attribute == attr) {
            *value = entry.value;
            return cudaSuccess;
        }
    return call.refuse(cudaErrorInvalidValue, "this attribute is not emulated");
}
