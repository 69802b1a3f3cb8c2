// Lets the kernel back the garbage collector's heap with 2 MB pages. With 4 kB pages, a run of a second spends up to a
// quarter of it on page faults in a virtual machine, many of them while the collector holds all other threads.
//
// The collector reserves its heap at once, and makes it writable 64 kB at a time, which is too little for a huge page.
// The linker sends both calls here. If the runtime comes to work otherwise, or the kernel has no huge pages to give,
// nothing changes.
#define _GNU_SOURCE
#include <stdatomic.h>
#include <stdint.h>
#include <sys/mman.h>
#include <sys/types.h>

#define HUGE_PAGE ((uintptr_t)2 << 20)
#define SMALLEST_HEAP ((size_t)16 << 30)

// A small job would only pay for clearing pages that it never fills.
#define BYTES_IN_SMALL_PAGES ((size_t)4 << 20)

int __real_mprotect(void *address, size_t length, int protection);

static _Atomic uintptr_t heap_start, heap_end;
static _Atomic size_t committed;

#ifdef __GLIBC__
void *__real_mmap64(void *address, size_t length, int protection, int flags, int file, off_t offset);

void *__wrap_mmap64(void *address, size_t length, int protection, int flags, int file, off_t offset)
{
    void *mapped = __real_mmap64(address, length, protection, flags, file, offset);
    if (mapped != MAP_FAILED && protection == PROT_NONE && length >= SMALLEST_HEAP && heap_end == 0) {
        heap_start = (uintptr_t)mapped;
        heap_end = (uintptr_t)mapped + length;
    }
    return mapped;
}
#endif

int __wrap_mprotect(void *address, size_t length, int protection)
{
    uintptr_t start = (uintptr_t)address & -HUGE_PAGE, end = ((uintptr_t)address + length + HUGE_PAGE - 1) & -HUGE_PAGE;
    if (protection != (PROT_READ | PROT_WRITE) || start < heap_start || end > heap_end
        || atomic_fetch_add(&committed, length) < BYTES_IN_SMALL_PAGES
        || __real_mprotect((void *)start, end - start, protection) != 0)
        return __real_mprotect(address, length, protection);

    // The collector marks what it commits for core dumps, and a huge page needs the same marks throughout.
    madvise((void *)start, end - start, MADV_DODUMP);
    madvise((void *)start, end - start, MADV_HUGEPAGE);
    return 0;
}
