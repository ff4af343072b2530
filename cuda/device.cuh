/* Finding a GPU, and making it current for a while. */
#pragma once

#include "holdings.cuh"

namespace gpu
{

mpem_status describe(int device, mpem_device_info *info, mpem_error *error);
int *checked(int device);
size_t resident_threads(holdings &h, int device);

/* The current device belongs to the calling thread, which gets its own back on `leave`. */
class device_visit
{
public:
    void enter(holdings &h, int device);
    void leave(holdings &h);

private:
    int to_restore_ = -1;
};

/* Runs `work`, which makes things that `h` cannot do without, on the device. */
template <typename Work>
void make_on(int device, holdings &h, Work work)
{
    device_visit visit;
    visit.enter(h, device);
    work();
    visit.leave(h);
    h.insist();
}

} // namespace gpu
