// Streams: queues of work that runs as late as CUDA's rules allow.
#pragma once

#include "emulator/machine.h"

#include <functional>

namespace emulator
{

// Whether the handle is a default stream, or a live one of the current device.
bool is_usable(cudaStream_t stream);
constexpr const char *unusable_stream = "the stream is destroyed, or belongs to another device";

void enqueue(cudaStream_t stream, std::function<void()> work);

// Each of these two counts as a wait.
void wait_for_stream(cudaStream_t stream);
void wait_for_device();

void finish_all_streams();

} // namespace emulator
