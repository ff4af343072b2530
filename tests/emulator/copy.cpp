// Copies and fills, which promise no more than the runtime's documentation does:
//
//   from pageable memory   read at once, but lands on the device in stream order
//   from pinned memory     read in stream order
//   to the host            lands in stream order; to pageable memory it also counts as a wait
//   cudaMemcpy             on the default stream; waits, but not for a pageable upload to land
#include "emulator/memory.h"
#include "emulator/stream.h"

#include <cstring>
#include <vector>

using namespace emulator;

namespace
{

// `height` rows of `width` bytes.
struct Copy {
    void *to;
    size_t to_pitch;
    const void *from;
    size_t from_pitch;
    size_t width, height;

    size_t span(size_t pitch) const { return (height - 1) * pitch + width; }

    void run(const void *source) const
    {
        for (size_t row = 0; row < height; row++)
            memcpy(static_cast<char *>(to) + row * to_pitch,
                   static_cast<const char *>(source) + row * from_pitch, width);
    }
};

const char *check_side(const void *start, size_t bytes, bool on_device)
{
    if (on_device)
        return device_holds(start, bytes) ? nullptr
                                          : "no buffer on this device holds all the bytes";
    if (!start || is_device_address(start))
        return "a null or device pointer is given as the host's";
    return is_pinned(start, 1) && !is_pinned(start, bytes) ? "it overruns a pinned buffer"
                                                           : nullptr;
}

const char *check(const Copy &copy, bool to_device, bool from_device)
{
    if (copy.width > copy.to_pitch || copy.width > copy.from_pitch)
        return "the rows are wider than their pitch";
    size_t to_span = copy.span(copy.to_pitch), from_span = copy.span(copy.from_pitch);
    const char *to = static_cast<char *>(copy.to), *from = static_cast<const char *>(copy.from);
    if (copy.height == 1 && to < from + from_span && from < to + to_span)
        return "the source and destination overlap";
    const char *why = check_side(to, to_span, to_device);
    return why ? why : check_side(from, from_span, from_device);
}

cudaError_t queue_copy(Call &call, const Copy &copy, cudaMemcpyKind kind, cudaStream_t stream,
                       bool blocking)
{
    if (call.failed() || !copy.width || !copy.height)
        return call.result();
    bool infer = kind == cudaMemcpyDefault, both = kind == cudaMemcpyDeviceToDevice;
    bool to_device = infer ? is_device_address(copy.to) : both || kind == cudaMemcpyHostToDevice;
    bool from_device =
        infer ? is_device_address(copy.from) : both || kind == cudaMemcpyDeviceToHost;
    if (!is_usable(stream))
        return call.refuse(cudaErrorInvalidResourceHandle, unusable_stream);
    if (const char *why = check(copy, to_device, from_device))
        return call.refuse(cudaErrorInvalidValue, why);

    Counters &counters = machine().counters;
    Traffic &traffic = !to_device    ? counters.to_host
                       : from_device ? counters.on_device
                                     : counters.to_device;
    traffic.copies++;
    traffic.bytes += copy.width * copy.height;

    if (to_device && !from_device && !is_pinned(copy.from, 1)) {
        if (blocking)
            wait_for_stream(stream);
        const char *from = static_cast<const char *>(copy.from);
        std::vector<char> staged(from, from + copy.span(copy.from_pitch));
        enqueue(stream, [copy, bytes = std::move(staged)] { copy.run(bytes.data()); });
        return call.result();
    }
    enqueue(stream, [copy] { copy.run(copy.from); });
    if (blocking && !(to_device && from_device))
        wait_for_stream(stream);
    else if (!to_device && !is_pinned(copy.to, 1))
        counters.waits++;
    return call.result();
}

} // namespace

cudaError_t cudaMemcpy(void *dst, const void *src, size_t count, cudaMemcpyKind kind)
{
    Call call;
    return queue_copy(call, {dst, count, src, count, count, 1}, kind, nullptr, true);
}

cudaError_t cudaMemcpyAsync(void *dst, const void *src, size_t count, cudaMemcpyKind kind,
                            cudaStream_t stream)
{
    Call call;
    return queue_copy(call, {dst, count, src, count, count, 1}, kind, stream, false);
}

cudaError_t cudaMemcpy2DAsync(void *dst, size_t dpitch, const void *src, size_t spitch,
                              size_t width, size_t height, cudaMemcpyKind kind, cudaStream_t stream)
{
    Call call;
    return queue_copy(call, {dst, dpitch, src, spitch, width, height}, kind, stream, false);
}

cudaError_t cudaMemsetAsync(void *devPtr, int value, size_t count, cudaStream_t stream)
{
    Call call;
    if (call.failed() || !count)
        return call.result();
    if (!is_usable(stream))
        return call.refuse(cudaErrorInvalidResourceHandle, unusable_stream);
    if (const char *why = check_side(devPtr, count, true))
        return call.refuse(cudaErrorInvalidValue, why);
    machine().counters.launches++;
    enqueue(stream, [=] { memset(devPtr, value, count); });
    return cudaSuccess;
}

cudaError_t cudaMemset(void *devPtr, int value, size_t count)
{
    return cudaMemsetAsync(devPtr, value, count, nullptr);
}
