// What nvcc would supply to a .cu file: keywords, built-in variables and intrinsics. The build
// includes this ahead of each one.
#pragma once

// NOLINTBEGIN(bugprone-reserved-identifier): the names are CUDA's own.
#ifdef __clang__ // which only lints these files, and takes no ABI tag on a local variable
#define __shared__ static
#else
#define __shared__ static __attribute__((used, abi_tag("emulated_shared")))
#endif
#define __launch_bounds__(...)

#include "emulator/grid.h"
#include "emulator/launch.h"

#include <bit>
#include <cstring>
#include <math.h>
#include <type_traits>

#define cudaLaunchKernelEx emulator::launch

constexpr int warpSize = emulator::warp_size;

// ---- Barriers and votes ----

inline void __syncthreads(emulator::Site site = {})
{
    emulator::meet_block(false, site);
}

inline int __syncthreads_count(int vote, emulator::Site site = {})
{
    return emulator::meet_block(vote, site);
}

inline int __syncthreads_or(int vote, emulator::Site site = {})
{
    return emulator::meet_block(vote, site) != 0;
}

inline int __syncthreads_and(int vote, emulator::Site site = {})
{
    return emulator::meet_block(!vote, site) == 0;
}

inline void __syncwarp(unsigned mask = ~0U, emulator::Site site = {})
{
    emulator::order_warp(mask, site);
}

inline unsigned __ballot_sync(unsigned mask, int vote, emulator::Site site = {})
{
    return emulator::meet_warp(mask, vote != 0, 0, site).ballot;
}

inline int __any_sync(unsigned mask, int vote, emulator::Site site = {})
{
    return __ballot_sync(mask, vote, site) != 0;
}

inline int __all_sync(unsigned mask, int vote, emulator::Site site = {})
{
    return __ballot_sync(mask, !vote, site) == 0;
}

// ---- Shuffles, within segments of `width` lanes ----

namespace emulator
{

template <typename T>
T shuffle(unsigned mask, T value, unsigned source, Site site)
{
    static_assert(std::is_arithmetic_v<T> && sizeof(T) <= sizeof(uint64_t));
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof value);
    bits = meet_warp(mask, bits, source, site).value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

} // namespace emulator

template <typename T>
T __shfl_sync(unsigned mask, T value, int source, int width = warpSize, emulator::Site site = {})
{
    unsigned first = emulator::lane() & -width;
    return emulator::shuffle(mask, value, first + (source & (width - 1)), site);
}

template <typename T>
T __shfl_up_sync(unsigned mask, T value, unsigned by, int width = warpSize,
                 emulator::Site site = {})
{
    unsigned lane = emulator::lane();
    return emulator::shuffle(mask, value, lane % width >= by ? lane - by : lane, site);
}

template <typename T>
T __shfl_down_sync(unsigned mask, T value, unsigned by, int width = warpSize,
                   emulator::Site site = {})
{
    unsigned lane = emulator::lane();
    return emulator::shuffle(mask, value, lane % width + by < unsigned(width) ? lane + by : lane,
                             site);
}

template <typename T>
T __shfl_xor_sync(unsigned mask, T value, int flip, int width = warpSize, emulator::Site site = {})
{
    unsigned lane = emulator::lane(), source = lane ^ flip;
    return emulator::shuffle(mask, value, source / width <= lane / width ? source : lane, site);
}

// ---- Atomics. Those on floating point are left out: their order would change the result. ----

template <typename T>
concept AtomicWord = std::is_integral_v<T> && sizeof(T) >= sizeof(int);

template <AtomicWord T, typename Change>
T emulated_atomic(T *word, Change change)
{
    return __atomic_exchange_n(word, change(__atomic_load_n(word, __ATOMIC_RELAXED)),
                               __ATOMIC_RELAXED);
}

#define EMULATED_ATOMIC(name, result)                                                              \
    template <AtomicWord T>                                                                        \
    T name(T *word, std::type_identity_t<T> value)                                                 \
    {                                                                                              \
        return emulated_atomic(word, [value]([[maybe_unused]] T old) -> T { return (result); });   \
    }
EMULATED_ATOMIC(atomicAdd, old + value)
EMULATED_ATOMIC(atomicSub, old - value)
EMULATED_ATOMIC(atomicAnd, (old & value))
EMULATED_ATOMIC(atomicOr, old | value)
EMULATED_ATOMIC(atomicMin, old < value ? old : value)
EMULATED_ATOMIC(atomicMax, old > value ? old : value)
EMULATED_ATOMIC(atomicInc, old >= value ? 0 : old + 1)
EMULATED_ATOMIC(atomicExch, value)
#undef EMULATED_ATOMIC

template <AtomicWord T>
T atomicCAS(T *word, std::type_identity_t<T> expected, std::type_identity_t<T> value)
{
    return emulated_atomic(word, [=](T old) { return old == expected ? value : old; });
}

// Blocks run one after another, so every write is already visible to the next.
inline void __threadfence() {}

// ---- Loads, bits and arithmetic ----

template <typename T>
T __ldg(const T *from)
{
    return *from;
}

template <typename T>
T __ldcg(const T *from)
{
    return *from;
}

template <typename A, typename B>
requires std::is_arithmetic_v<A> && std::is_arithmetic_v<B> std::common_type_t<A, B> min(A a, B b)
{
    std::common_type_t<A, B> x = a, y = b;
    return y < x || isnan(x) ? y : x;
}

template <typename A, typename B>
requires std::is_arithmetic_v<A> && std::is_arithmetic_v<B> std::common_type_t<A, B> max(A a, B b)
{
    std::common_type_t<A, B> x = a, y = b;
    return y > x || isnan(x) ? y : x;
}

inline unsigned __brev(unsigned bits)
{
    unsigned reversed = 0;
    for (int i = 0; i < 32; i++)
        reversed |= (bits >> i & 1) << (31 - i);
    return reversed;
}

// Macros, since some versions of the C library declare several of these names for themselves.
#define __popc(x) std::popcount(unsigned(x))
#define __clz(x) std::countl_zero(unsigned(x))
#define __ffs(x) __builtin_ffs(x)
#define __expf(x) expf(x)
#define __logf(x) logf(x)
#define __log2f(x) log2f(x)
#define __fdividef(x, y) (float(x) / float(y))
#define __frcp_rn(x) (1.0F / float(x))
#define rsqrtf(x) (1.0F / sqrtf(x))
#define sinpif(x) float(sin(M_PI * (x)))
#define cospif(x) float(cos(M_PI * (x)))
#define sincospi(x, sine, cosine) sincos(M_PI *(x), sine, cosine)
#define sincospif(x, sine, cosine) (void)(*(sine) = sinpif(x), *(cosine) = cospif(x))
// NOLINTEND(bugprone-reserved-identifier)
