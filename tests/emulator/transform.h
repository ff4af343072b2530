// The arithmetic of a cuFFT plan, on FFTW: a batch of unnormalised transforms in cuFFT's layouts.
#pragma once

#include <array>
#include <cufft.h>
#include <fftw3.h>
#include <vector>

namespace emulator
{

// Lengths of three axes, slowest first. Those that a transform lacks come first, and are 1.
using Extent = std::array<long long, 3>;

// Element (i, j, k) of item b is at b * distance + ((i * embed[1] + j) * embed[2] + k) * stride.
struct Layout {
    Extent extent, embed;
    long long stride, distance;
    int floats; // in an element

    size_t span_bytes(long long batch) const;
};

class Transform
{
public:
    Transform(cufftType type, Extent size, long long batch);
    ~Transform();
    Transform(const Transform &) = delete;
    Transform &operator=(const Transform &) = delete;

    // The layouts that cuFFT takes when it is given none. In place, real rows are padded.
    Layout packed_input(bool in_place) const { return packed(type_ == CUFFT_R2C, in_place); }
    Layout packed_output(bool in_place) const { return packed(type_ == CUFFT_C2R, in_place); }

    // Complex to real, it spoils its input, and gives NaN for an item that is not Hermitian.
    void run(float *in, const Layout &from, float *out, const Layout &to, int direction);

private:
    Layout packed(bool real, bool in_place) const;
    bool is_hermitian(const float *spectrum) const;

    cufftType type_;
    Extent size_;
    long long batch_;
    std::vector<float> input_, output_; // one item, packed
    fftwf_plan forward_ = nullptr, inverse_ = nullptr;
};

} // namespace emulator
