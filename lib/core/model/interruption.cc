// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/interruption.h>

#include <utility>

namespace gr::ifc::kernel {

namespace {
constexpr std::chrono::milliseconds poll_period{ 100 };
thread_local interruption* innermost = nullptr;
} // namespace

interruption::interruption(std::function<void()> poll)
    : d_poll(std::move(poll)),
      d_due(std::chrono::steady_clock::now() + poll_period),
      d_outer(std::exchange(innermost, this))
{
}

interruption::~interruption() { innermost = d_outer; }

void checkpoint()
{
    interruption* const scope = innermost;
    if (scope && std::chrono::steady_clock::now() >= scope->d_due) {
        scope->d_poll();
        scope->d_due = std::chrono::steady_clock::now() + poll_period;
    }
}

} // namespace gr::ifc::kernel
