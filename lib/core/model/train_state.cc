// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/train_state.h>

#include <algorithm>

namespace gr::ifc::kernel {

void train_state::pass(event kind, const train_params& params)
{
    d_params = kind == event::change ? joined(params) : params;
    d_ups = d_downs = 0;
}

void train_state::pass(const int8_t* polarities, size_t n)
{
    const auto downs = static_cast<size_t>(
        d_params.model == models::delta ? std::count(polarities, polarities + n, -1) : 0);
    step(-1, static_cast<double>(downs));
    step(1, static_cast<double>(n - downs));
}

void train_state::step(double polarity, double count)
{
    if (d_params.model == models::delta) {
        (polarity < 0 ? d_downs : d_ups) += count;
    }
    d_params.initial = count > 0 ? 0 : d_params.initial;
}

void train_state::pass(const pulse_queue& train, double time)
{
    const int8_t* next = train.polarities.begin();
    const auto pass_up_to = [&](size_t index) {
        const int8_t* end = std::max(train.polarities.begin() + index, next);
        pass(next, end - next);
        next = end;
    };
    for (const mark& m : train.marks) {
        if (m.time < time) {
            pass_up_to(m.index - train.first);
            pass(m.kind, m.params);
        }
    }
    pass_up_to(std::lower_bound(train.times.begin(), train.times.end(), time) -
               train.times.begin());
}

train_params train_state::joined(train_params params) const
{
    // A change may have moved a threshold past the integrator, which then empties.
    params.initial =
        std::abs(initial()) < params.threshold_for(initial()) ? initial() : 0;
    const double reached = params.model == models::delta ? level() : 0;
    params.start_level = std::isfinite(reached) ? reached : 0;
    return params;
}

} // namespace gr::ifc::kernel
