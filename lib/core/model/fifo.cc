// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/fifo.h>

#include <cstdint>
#include <new>

#ifdef __linux__
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace gr::ifc::kernel {

void* grow_block(void* block, size_t bytes)
{
    // realloc moves a large block by remapping its pages, without a copy.
    void* grown = std::realloc(block, bytes);
    if (!grown) {
        throw std::bad_alloc();
    }
#ifdef MADV_HUGEPAGE
    // Faulting in a long train page by page costs more than firing it. NumPy asks the
    // same.
    if (bytes >= size_t{ 4 } << 20) {
        const size_t skew = reinterpret_cast<uintptr_t>(grown) % sysconf(_SC_PAGESIZE);
        madvise(static_cast<char*>(grown) - skew,
                malloc_usable_size(grown) + skew,
                MADV_HUGEPAGE);
    }
#endif
    return grown;
}

} // namespace gr::ifc::kernel
