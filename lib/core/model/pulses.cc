// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/pulses.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

wall_time wall_time::after(int64_t items, double samp_rate) const
{
    // Whole seconds are split off first; the fused remainder is exact.
    const auto count = static_cast<double>(items);
    const double whole = std::floor(std::clamp(count / samp_rate, -0x1p62, 0x1p62));
    const double rest = fraction + std::fma(-whole, samp_rate, count) / samp_rate;
    const double carry = std::floor(std::clamp(rest, -2.0, 2.0));
    return { seconds + static_cast<uint64_t>(static_cast<int64_t>(whole + carry)),
             std::clamp(rest - carry, 0.0, 1 - 0x1p-53) };
}

double wall_time::since(const wall_time& earlier) const
{
    return static_cast<double>(static_cast<int64_t>(seconds - earlier.seconds)) +
           (fraction - earlier.fraction);
}

void pulse_queue::drop(size_t n)
{
    times.drop(n);
    polarities.drop(n);
    first += n;
}

void pulse_queue::drop_after(double time)
{
    const size_t kept =
        std::upper_bound(times.begin(), times.end(), time) - times.begin();
    times.truncate(kept);
    polarities.truncate(kept);
    while (!marks.empty() && (marks.back().time > time || marks.back().index > total())) {
        marks.pop_back();
    }
}

size_t pulse_queue::run_before(double time, bool inclusive) const
{
    const double* begin = times.begin();
    const double* end =
        marks.empty() ? times.end() : begin + (marks.front().index - first);
    return (inclusive ? std::upper_bound(begin, end, time)
                      : std::lower_bound(begin, end, time)) -
           begin;
}

const mark* pulse_queue::mark_before(double time) const
{
    const bool due =
        !marks.empty() && marks.front().index == first && marks.front().time < time;
    return due ? &marks.front() : nullptr;
}

void pulse_queue::shift(double items)
{
    for (double& time : times) {
        time -= items;
    }
    for (mark& m : marks) {
        m.time -= items;
    }
    horizon -= items;
    origin += static_cast<int64_t>(items);
}

pulse_queue take_part(pulse_queue& queue, double until)
{
    pulse_queue part;
    part.first = queue.first;
    part.origin = queue.origin;
    part.horizon = std::min(queue.horizon, until - static_cast<double>(queue.origin));
    part.closed = queue.closed && part.horizon == queue.horizon;
    const double cut = part.closed ? infinity : part.horizon;

    const size_t n = std::lower_bound(queue.times.begin(), queue.times.end(), cut) -
                     queue.times.begin();
    part.times.append(queue.times.begin(), n);
    part.polarities.append(queue.polarities.begin(), n);
    queue.drop(n);

    const auto move_due = [cut](auto& from, auto& to, auto time_of) {
        for (; !from.empty() && time_of(from.front()) < cut; from.pop_front()) {
            to.push_back(from.front());
        }
    };
    const auto local = [&](int64_t item) {
        return static_cast<double>(item - part.origin);
    };
    move_due(queue.marks, part.marks, [](const mark& m) { return m.time; });
    move_due(queue.anchors, part.anchors, [&](const auto& a) { return local(a.item); });
    move_due(queue.saturations, part.saturations, local);
    return part;
}

void append_part(const pulse_queue& part, pulse_queue& queue)
{
    if (queue.closed) {
        return;
    }
    const auto offset = static_cast<double>(part.origin - queue.origin);
    for (mark m : part.marks) {
        m.index = m.index - part.first + queue.total();
        m.time += offset;
        queue.marks.push_back(m);
    }
    std::transform(part.times.begin(),
                   part.times.end(),
                   queue.times.room(part.size()),
                   [offset](double time) { return time + offset; });
    queue.times.commit(part.size());
    queue.polarities.append(part.polarities.begin(), part.size());
    queue.anchors.insert(queue.anchors.end(), part.anchors.begin(), part.anchors.end());
    queue.saturations.insert(
        queue.saturations.end(), part.saturations.begin(), part.saturations.end());
    queue.horizon = part.horizon + offset;
    queue.closed = part.closed;
}

} // namespace gr::ifc::kernel
