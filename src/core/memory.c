/* The arena: a list of blocks from calloc. */
#include "core/memory.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

struct arena_block {
    struct arena_block *previous;
};

static char *align(char *address, size_t alignment)
{
    return address + (-(uintptr_t)address & (alignment - 1));
}

/* Sweeps down the columns of a large image would otherwise miss the TLB at every row. */
static void prefer_huge_pages(char *start, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= 2 * (size_t)HUGE_PAGE) {
        char *first = align(start, HUGE_PAGE);
        madvise(first, (size_t)(start + bytes - first) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#endif
}

void *arena_take(arena *a, size_t count, size_t size)
{
    size_t bytes = 0;
    struct arena_block *block = NULL;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes < PTRDIFF_MAX / 2) {
        a->bytes += bytes;
        block = calloc(1, bytes + CACHE_LINE);
    }
    if (!block) {
        a->failed = true;
        return NULL;
    }
    block->previous = a->last;
    a->last = block;
    char *start = align((char *)(block + 1), CACHE_LINE);
    prefer_huge_pages(start, bytes);
    return start;
}

void arena_free(arena *a)
{
    for (struct arena_block *block = a->last, *previous; block; block = previous) {
        previous = block->previous;
        free(block);
    }
    *a = (arena){0};
}
