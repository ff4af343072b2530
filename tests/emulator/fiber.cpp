// Fibers: a few instructions on x86-64, and ucontext, which makes a system call, elsewhere.
#include "emulator/fiber.h"

#include <cstdio>
#include <cstdlib>
#include <sys/mman.h>

namespace emulator
{
namespace
{

constexpr size_t guard_bytes = 64 << 10; // a whole number of pages on any machine
constexpr size_t mapping_bytes = guard_bytes + (256 << 10);
constexpr unsigned tsan_switch_without_order = 1;

Fiber *leaving, *entering;

// Stacks whose tops were all a page apart would fight over the same few cache sets.
size_t next_stagger()
{
    static size_t made;
    return made++ % 64 * 320;
}

} // namespace

#ifdef EMULATOR_UCONTEXT

void Fiber::prepare_stack()
{
    getcontext(&context_);
    context_.uc_stack.ss_sp = mapping_ + guard_bytes;
    context_.uc_stack.ss_size = stack_bytes_;
    makecontext(&context_, start, 0);
}

#else

extern "C" void emulator_swap_stacks(void ***save, void **load);
asm(R"(
    .pushsection .text
    .type emulator_swap_stacks, @function
emulator_swap_stacks:
    push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
    ret
    .popsection
)");

// From the top down: a null return address for start(), start() itself, and six registers.
void Fiber::prepare_stack()
{
    void **top = reinterpret_cast<void **>(mapping_ + guard_bytes + stack_bytes_);
    top[-2] = reinterpret_cast<void *>(start);
    stack_pointer_ = top - 8;
}

#endif

Fiber::Fiber() : identity_(races_are_watched() ? __tsan_get_current_fiber() : nullptr) {}

Fiber::Fiber(void (*body)()) : body_(body)
{
    void *mapping = mmap(nullptr, mapping_bytes, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED || mprotect(mapping, guard_bytes, PROT_NONE) != 0) {
        perror("CUDA emulator: no stack for a thread");
        abort();
    }
    mapping_ = static_cast<char *>(mapping);
    stack_ = mapping_ + guard_bytes;
    stack_bytes_ = mapping_bytes - guard_bytes - next_stagger();
    identity_ = races_are_watched() ? __tsan_create_fiber(0) : nullptr;
    prepare_stack();
}

Fiber::~Fiber()
{
    if (!mapping_)
        return;
    if (identity_)
        __tsan_destroy_fiber(identity_);
    if (__asan_unpoison_memory_region)
        __asan_unpoison_memory_region(stack_, stack_bytes_);
    munmap(mapping_, mapping_bytes);
}

void Fiber::start()
{
    entering->arrive();
    entering->body_();
}

// This is also how the host's fiber learns the bounds of its own stack.
void Fiber::arrive()
{
    if (__sanitizer_finish_switch_fiber)
        __sanitizer_finish_switch_fiber(fake_stack_, &leaving->stack_, &leaving->stack_bytes_);
}

void Fiber::switch_to(Fiber &next)
{
    leaving = this;
    entering = &next;
    if (__sanitizer_start_switch_fiber)
        __sanitizer_start_switch_fiber(&fake_stack_, next.stack_, next.stack_bytes_);
    if (next.identity_)
        __tsan_switch_to_fiber(next.identity_, tsan_switch_without_order);
#ifdef EMULATOR_UCONTEXT
    swapcontext(&context_, &next.context_);
#else
    emulator_swap_stacks(&stack_pointer_, next.stack_pointer_);
#endif
    arrive();
}

} // namespace emulator
