// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/seconds.h>

namespace gr::ifc::kernel {

std::vector<timed_anchor> convert_to_seconds(pulse_queue& train)
{
    // The current rate began at item `since`, `elapsed` seconds in.
    double rate = train.marks.empty() ? 1 : train.marks.front().params.samp_rate;
    double since = 0;
    double elapsed = 0;
    const auto seconds = [&](double items) { return elapsed + (items - since) / rate; };

    std::vector<timed_anchor> anchors;
    size_t pulse = 0;
    const auto convert_before = [&](size_t end, double time) {
        for (; pulse < end; pulse++) {
            train.times[pulse] = seconds(train.times[pulse]);
        }
        for (; !train.anchors.empty(); train.anchors.pop_front()) {
            const auto item =
                static_cast<double>(train.anchors.front().item - train.origin);
            if (item >= time) {
                break;
            }
            anchors.push_back({ seconds(item), train.anchors.front().time });
        }
    };

    for (mark& m : train.marks) {
        convert_before(m.index - train.first, m.time);
        if (m.params.samp_rate != rate) {
            elapsed = seconds(m.time);
            since = m.time;
            rate = m.params.samp_rate;
        }
        m.time = seconds(m.time);
        m.lead /= rate;
    }
    convert_before(train.size(), infinity);
    train.horizon = seconds(train.horizon);
    return anchors;
}

} // namespace gr::ifc::kernel
