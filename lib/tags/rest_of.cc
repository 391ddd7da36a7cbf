// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/codec/batch.h>
#include <gnuradio/ifc/kernel/train_state.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace gr::ifc::codec {

pmt::pmt_t rest_of(const pmt::pmt_t& value, uint64_t items)
{
    batch b = from_pmt(value);
    const auto cut = static_cast<double>(items);
    const size_t gone = std::lower_bound(b.times, b.times + b.size, cut) - b.times;
    std::vector<double> times(b.times + gone, b.times + b.size);
    for (double& time : times) {
        time -= cut;
    }

    if (b.event && *b.event != kernel::event::change && b.event_time < cut) {
        if (b.previous.value_or(b.event_time) >= b.event_time) { // no pulse began it
            b.previous = b.event_time - b.params.in_periods().refractory;
        }
        b.grid_time = b.event_time + b.params.grid_phase * b.params.samp_rate;
    }
    if (b.event_time < cut) {
        b.event.reset();
    }
    b.event_time = std::max(b.event_time - cut, 0.0);
    if (gone > 0 || b.previous) {
        b.previous = (gone > 0 ? b.times[gone - 1] : b.previous.value_or(0)) - cut;
    }
    if (const double cell = b.params.grid_in_periods(); cell > 0) {
        const double sample =
            std::remainder(b.grid_time - std::remainder(cut, cell), cell);
        b.grid_time = std::abs(sample) < max_span ? sample : 0;
    }
    if (b.rx_time) {
        b.rx_time = b.rx_time->after(static_cast<int64_t>(items), b.params.samp_rate);
    }
    if (b.item) {
        *b.item += items;
    }
    if (b.count) {
        *b.count += gone;
    }
    kernel::train_state state;
    state.pass(kernel::event::start, b.params);
    state.pass(b.polarities, gone);
    b.params = state.joined(b.params);
    b.times = times.data();
    b.polarities += gone;
    b.size = times.size();
    return to_pmt(b, describe(b.params, b.hints));
}

} // namespace gr::ifc::codec
