// The sanitizers' interfaces, as weak symbols: each is null unless its sanitizer is in the process.
#pragma once

#include <cstddef>

// NOLINTBEGIN(bugprone-reserved-identifier): the names are the sanitizers' own.
extern "C" {
[[gnu::weak]] void __asan_poison_memory_region(const volatile void *, size_t);
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void *, size_t);
[[gnu::weak]] void __sanitizer_start_switch_fiber(void **, const void *, size_t);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void *, const void **, size_t *);
[[gnu::weak]] void *__tsan_get_current_fiber();
[[gnu::weak]] void *__tsan_create_fiber(unsigned);
[[gnu::weak]] void __tsan_destroy_fiber(void *);
[[gnu::weak]] void __tsan_switch_to_fiber(void *, unsigned);
[[gnu::weak]] void __tsan_acquire(void *);
[[gnu::weak]] void __tsan_release(void *);
}
// NOLINTEND(bugprone-reserved-identifier)
