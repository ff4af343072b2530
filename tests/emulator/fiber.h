// A stack that can be left and resumed, with the sanitizers told of each switch.
#pragma once

#include "emulator/sanitizers.h"

#include <cstddef>

#if !defined(__x86_64__) || defined(EMULATOR_PORTABLE_FIBERS)
#define EMULATOR_UCONTEXT
#include <ucontext.h>
#endif

namespace emulator
{

class Fiber
{
public:
    Fiber();                        // stands for the calling thread
    explicit Fiber(void (*body)()); // `body` must never return
    ~Fiber();
    Fiber(const Fiber &) = delete;
    Fiber &operator=(const Fiber &) = delete;

    // Leaves this fiber, which must be the running one. To TSan a switch orders nothing.
    void switch_to(Fiber &next);

private:
    static void start();
    void prepare_stack();
    void arrive();

    void (*body_)() = nullptr;
    char *mapping_ = nullptr;
    const void *stack_ = nullptr;
    size_t stack_bytes_ = 0;
    void *fake_stack_ = nullptr; // ASan's
    void *identity_ = nullptr;   // TSan's
#ifdef EMULATOR_UCONTEXT
    ucontext_t context_{};
#else
    void **stack_pointer_ = nullptr;
#endif
};

inline bool races_are_watched()
{
    return __tsan_switch_to_fiber != nullptr;
}

// To TSan, what a fiber did before `release` happens before what one does after `acquire`.
inline void release(void *token)
{
    if (races_are_watched())
        __tsan_release(token);
}

inline void acquire(void *token)
{
    if (races_are_watched())
        __tsan_acquire(token);
}

} // namespace emulator
