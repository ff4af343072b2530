// Each item is gathered into a packed array, transformed by FFTW, and scattered.
#include "emulator/transform.h"

#include "emulator/machine.h"

#include <algorithm>
#include <cmath>

namespace emulator
{
namespace
{

constexpr float hermitian_tolerance = 1e-4F; // of the largest coefficient

// Calls visit(place in the layout, place when packed) for each float of one item.
template <typename Visit>
void for_each_float(const Layout &layout, long long item, Visit visit)
{
    long long packed = 0, run = layout.floats * (layout.stride == 1 ? layout.extent[2] : 1);
    for (long long i = 0; i < layout.extent[0]; i++)
        for (long long j = 0; j < layout.extent[1]; j++)
            for (long long k = 0; k < layout.extent[2]; k += run / layout.floats) {
                long long element = (i * layout.embed[1] + j) * layout.embed[2] + k;
                long long place =
                    (item * layout.distance + element * layout.stride) * layout.floats;
                for (long long f = 0; f < run; f++)
                    visit(place + f, packed++);
            }
}

} // namespace

size_t Layout::span_bytes(long long batch) const
{
    long long last = ((extent[0] - 1) * embed[1] + extent[1] - 1) * embed[2] + extent[2] - 1;
    return ((batch - 1) * distance + last * stride + 1) * floats * sizeof(float);
}

Transform::Transform(cufftType type, Extent size, long long batch)
    : type_(type), size_(size), batch_(batch), input_(2 * size[0] * size[1] * size[2]),
      output_(input_.size())
{
    fftwf_make_planner_thread_safe(); // the CPU back end may be planning on another thread
    int n[] = {int(size[0]), int(size[1]), int(size[2])};
    auto *in = reinterpret_cast<fftwf_complex *>(input_.data());
    auto *out = reinterpret_cast<fftwf_complex *>(output_.data());
    if (type == CUFFT_R2C) {
        forward_ = fftwf_plan_dft_r2c(3, n, input_.data(), out, FFTW_ESTIMATE);
    } else if (type == CUFFT_C2R) {
        inverse_ = fftwf_plan_dft_c2r(3, n, in, output_.data(), FFTW_ESTIMATE);
    } else {
        forward_ = fftwf_plan_dft(3, n, in, out, FFTW_FORWARD, FFTW_ESTIMATE);
        inverse_ = fftwf_plan_dft(3, n, in, out, FFTW_BACKWARD, FFTW_ESTIMATE);
    }
}

Transform::~Transform()
{
    for (fftwf_plan plan : {forward_, inverse_})
        if (plan)
            fftwf_destroy_plan(plan);
}

Layout Transform::packed(bool real, bool in_place) const
{
    long long half = size_[2] / 2 + 1;
    Extent extent = {size_[0], size_[1], real || type_ == CUFFT_C2C ? size_[2] : half};
    Extent embed = {size_[0], size_[1], real && in_place ? 2 * half : extent[2]};
    return {extent, embed, 1, embed[0] * embed[1] * embed[2], real ? 1 : 2};
}

// Only the first column, and the last of an even length, hold both halves of a conjugate pair.
bool Transform::is_hermitian(const float *spectrum) const
{
    auto [planes, rows, cols] = size_;
    long long half = cols / 2 + 1;
    float largest = 0, mismatch = 0;
    for (long long i = 0; i < 2 * planes * rows * half; i++)
        largest = std::max(largest, std::abs(spectrum[i]));
    for (long long k : {0LL, cols % 2 ? 0 : cols / 2})
        for (long long i = 0; i < planes; i++)
            for (long long j = 0; j < rows; j++) {
                long long mirror = (planes - i) % planes * rows + (rows - j) % rows;
                const float *a = spectrum + 2 * ((i * rows + j) * half + k);
                const float *b = spectrum + 2 * (mirror * half + k);
                mismatch = std::max({mismatch, std::abs(a[0] - b[0]), std::abs(a[1] + b[1])});
            }
    return mismatch <= hermitian_tolerance * largest;
}

void Transform::run(float *in, const Layout &from, float *out, const Layout &to, int direction)
{
    for (long long item = 0; item < batch_; item++) {
        for_each_float(from, item, [&](long long at, long long i) { input_[i] = in[at]; });
        float gain = library_gain();
        if (type_ == CUFFT_C2R) {
            gain = is_hermitian(input_.data()) ? gain : NAN;
            for_each_float(from, item, [&](long long at, long long) { in[at] = NAN; });
        }
        fftwf_execute(direction == CUFFT_FORWARD ? forward_ : inverse_);
        for_each_float(to, item, [&](long long at, long long i) { out[at] = gain * output_[i]; });
    }
}

} // namespace emulator
