// cuFFT's plans, streams and work areas.
#include "emulator/grid.h"
#include "emulator/memory.h"
#include "emulator/stream.h"
#include "emulator/transform.h"

#include <cstring>
#include <map>
#include <memory>
#include <optional>

using namespace emulator;

namespace
{

struct Plan {
    int device;
    cudaStream_t stream = nullptr;
    bool allocates = true;
    void *own_work = nullptr, *work = nullptr;
    size_t work_bytes = 0;
    cufftType type{};
    long long batch = 0;
    std::optional<Layout> input{}, output{}; // if the caller gave any
    std::shared_ptr<Transform> transform{};
};

// The transforms that share a work area must run in the order in which they were queued.
struct Turns {
    long queued, run;
};

std::map<cufftHandle, Plan> plans;
std::map<void *, std::weak_ptr<Turns>> turns;
cufftHandle last_handle;

cufftResult refuse(Call &call, cufftResult result, const char *why)
{
    call.refuse(cudaSuccess, why);
    return result;
}

cufftResult admit(Call &call, cufftHandle handle)
{
    if (call.failed())
        return CUFFT_INTERNAL_ERROR;
    if (!plans.contains(handle) || plans[handle].device != current_device())
        return refuse(call, CUFFT_INVALID_PLAN, "the plan is not a live one of this device");
    return CUFFT_SUCCESS;
}

// The arguments of the "many" calls.
struct Request {
    int rank;
    const long long *n, *inembed;
    long long istride, idist;
    const long long *onembed;
    long long ostride, odist;
    cufftType type;
    long long batch;

    Extent extent(const long long *lengths) const
    {
        Extent padded = {1, 1, 1};
        std::copy_n(lengths, rank, padded.end() - rank);
        return padded;
    }

    bool is_valid() const
    {
        if (rank < 1 || rank > 3 || batch < 1 ||
            (type != CUFFT_R2C && type != CUFFT_C2R && type != CUFFT_C2C))
            return false;
        Extent size = extent(n);
        return size[0] >= 1 && size[1] >= 1 && size[2] >= 1;
    }

    // As much as the data, which is usual for the real library.
    size_t work_bytes() const
    {
        Extent size = extent(n);
        return batch * size[0] * size[1] * (type == CUFFT_C2C ? size[2] : size[2] / 2 + 1) *
               sizeof(cufftComplex);
    }
};

// Empty if the array would not hold the transform.
std::optional<Layout> embedded(const Layout &packed, Extent embed, long long stride,
                               long long distance)
{
    if (embed[1] < packed.extent[1] || embed[2] < packed.extent[2] || stride < 1 || distance < 1)
        return {};
    return Layout{packed.extent, embed, stride, distance, packed.floats};
}

cufftResult make_plan(Call &call, Plan &plan, const Request &request)
{
    if (plan.transform)
        return refuse(call, CUFFT_INVALID_PLAN, "the handle already holds a plan");
    auto transform =
        std::make_shared<Transform>(request.type, request.extent(request.n), request.batch);
    if (request.inembed && request.onembed) {
        plan.input = embedded(transform->packed_input(false), request.extent(request.inembed),
                              request.istride, request.idist);
        plan.output = embedded(transform->packed_output(false), request.extent(request.onembed),
                               request.ostride, request.odist);
        if (!plan.input || !plan.output)
            return refuse(call, CUFFT_INVALID_VALUE, "a layout is smaller than the transform");
    }
    plan.work_bytes = request.work_bytes();
    if (plan.allocates) {
        plan.work = plan.own_work = allocate_on_device(plan.work_bytes);
        if (!plan.work)
            return CUFFT_ALLOC_FAILED;
    }
    plan.type = request.type;
    plan.batch = request.batch;
    plan.transform = transform;
    return CUFFT_SUCCESS;
}

cufftResult measure(Call &call, cufftHandle handle, const Request &request, size_t *work_bytes)
{
    if (cufftResult result = admit(call, handle))
        return result;
    if (!request.is_valid())
        return refuse(call, CUFFT_INVALID_SIZE,
                      "the rank, a length, the type or the batch is impossible");
    *work_bytes = request.work_bytes();
    return CUFFT_SUCCESS;
}

std::shared_ptr<Turns> turns_at(void *work)
{
    auto shared = turns[work].lock();
    if (!shared)
        turns[work] = shared = std::make_shared<Turns>();
    return shared;
}

cufftResult queue_transform(Call &call, cufftHandle handle, cufftType type, void *in, void *out,
                            int direction)
{
    if (cufftResult result = admit(call, handle))
        return result;
    const Plan &plan = plans[handle];
    if (!plan.transform || plan.type != type ||
        (direction != CUFFT_FORWARD && direction != CUFFT_INVERSE))
        return refuse(call, CUFFT_INVALID_PLAN, "the plan was not made for this transform");
    if (!plan.work)
        return refuse(call, CUFFT_NO_WORKSPACE, "the plan has no work area");
    if ((reinterpret_cast<uintptr_t>(in) | reinterpret_cast<uintptr_t>(out)) % sizeof(cufftComplex))
        return refuse(call, CUFFT_INVALID_VALUE, "even real data must be aligned as cufftComplex");
    if (!is_usable(plan.stream))
        return refuse(call, CUFFT_EXEC_FAILED, unusable_stream);
    Layout from = plan.input.value_or(plan.transform->packed_input(in == out));
    Layout to = plan.output.value_or(plan.transform->packed_output(in == out));
    if (!device_holds(in, from.span_bytes(plan.batch)) ||
        !device_holds(out, to.span_bytes(plan.batch)) ||
        !device_holds(plan.work, plan.work_bytes)) {
        call.fault_later(plan.stream,
                         "no buffer on this device holds the whole input, output or work area");
        return CUFFT_SUCCESS;
    }

    machine().counters.library_calls++;
    auto order = turns_at(plan.work);
    enqueue(plan.stream, [=, turn = order->queued++] {
        if (order->run++ != turn) {
            report_defect("cuFFT: two streams use one plan or work area at the same time");
            machine().sticky_error = cudaErrorLaunchFailure;
        }
        memset(plan.work, poison, plan.work_bytes);
        plan.transform->run(static_cast<float *>(in), from, static_cast<float *>(out), to,
                            direction);
    });
    return CUFFT_SUCCESS;
}

} // namespace

cufftResult cufftCreate(cufftHandle *handle)
{
    Call call;
    if (call.failed())
        return CUFFT_ALLOC_FAILED;
    *handle = ++last_handle;
    plans[*handle] = {current_device()};
    machine().resources.fft_plans++;
    return CUFFT_SUCCESS;
}

cufftResult cufftDestroy(cufftHandle plan)
{
    Call call;
    if (plan == CUFFT_PLAN_NULL)
        return CUFFT_SUCCESS;
    if (!plans.contains(plan))
        return refuse(call, CUFFT_INVALID_PLAN, "the plan is not a live one");
    wait_for_device(); // it frees device memory
    free_on_device(plans[plan].own_work);
    plans.erase(plan);
    machine().resources.fft_plans--;
    return call.failed() ? CUFFT_INTERNAL_ERROR : CUFFT_SUCCESS;
}

cufftResult cufftGetSizeMany64(cufftHandle plan, int rank, long long *n, long long *inembed,
                               long long istride, long long idist, long long *onembed,
                               long long ostride, long long odist, cufftType type, long long batch,
                               size_t *workSize)
{
    Call call;
    return measure(call, plan,
                   {rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch},
                   workSize);
}

cufftResult cufftMakePlanMany64(cufftHandle plan, int rank, long long *n, long long *inembed,
                                long long istride, long long idist, long long *onembed,
                                long long ostride, long long odist, cufftType type, long long batch,
                                size_t *workSize)
{
    Call call;
    Request request = {rank, n, inembed, istride, idist, onembed, ostride, odist, type, batch};
    if (cufftResult result = measure(call, plan, request, workSize))
        return result;
    return make_plan(call, plans[plan], request);
}

cufftResult cufftSetAutoAllocation(cufftHandle plan, int autoAllocate)
{
    Call call;
    if (cufftResult result = admit(call, plan))
        return result;
    plans[plan].allocates = autoAllocate;
    return CUFFT_SUCCESS;
}

cufftResult cufftSetWorkArea(cufftHandle plan, void *workArea)
{
    Call call;
    if (cufftResult result = admit(call, plan))
        return result;
    plans[plan].work = workArea;
    return CUFFT_SUCCESS;
}

cufftResult cufftSetStream(cufftHandle plan, cudaStream_t stream)
{
    Call call;
    if (cufftResult result = admit(call, plan))
        return result;
    plans[plan].stream = stream;
    return CUFFT_SUCCESS;
}

cufftResult cufftExecR2C(cufftHandle plan, cufftReal *idata, cufftComplex *odata)
{
    Call call;
    return queue_transform(call, plan, CUFFT_R2C, idata, odata, CUFFT_FORWARD);
}

cufftResult cufftExecC2R(cufftHandle plan, cufftComplex *idata, cufftReal *odata)
{
    Call call;
    return queue_transform(call, plan, CUFFT_C2R, idata, odata, CUFFT_INVERSE);
}

cufftResult cufftExecC2C(cufftHandle plan, cufftComplex *idata, cufftComplex *odata, int direction)
{
    Call call;
    return queue_transform(call, plan, CUFFT_C2C, idata, odata, direction);
}
