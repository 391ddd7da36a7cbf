// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>

namespace gr::ifc::kernel {

//! Where the work may be stopped. It reads a clock, so call it some microseconds apart.
void checkpoint();

//! The same for a tight loop, whose turns \p count counts.
inline void checkpoint(uint64_t count)
{
    if (__builtin_expect(count % (1 << 14) == 0, 0)) {
        checkpoint();
    }
}

/*!
 * \brief While this lives, long work in its thread calls \p poll about every 100 ms.
 *
 * To stop the work, \p poll throws. The kernels that it unwinds are fit only to be
 * destroyed.
 */
class interruption
{
public:
    explicit interruption(std::function<void()> poll);
    interruption(const interruption&) = delete;
    interruption& operator=(const interruption&) = delete;
    ~interruption();

private:
    friend void checkpoint();

    std::function<void()> d_poll;
    std::chrono::steady_clock::time_point d_due;
    interruption* d_outer;
};

} // namespace gr::ifc::kernel
