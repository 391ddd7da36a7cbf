// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reader.h>

#include <cmath>

namespace gr::ifc::kernel {

std::unique_ptr<reader> reader::make(reading how, const context& where, double start)
{
    return row_of(how.kind).make(how, where, start);
}

reader::reader(reading how, context where, double start)
    : d_how(how), d_where(std::move(where))
{
    d_pieces.start = start;
}

void reader::read(pulse_queue& train, std::vector<mark>& passed)
{
    const double marks_until =
        train.closed ? std::nextafter(train.horizon, infinity) : train.horizon;
    for (;;) {
        if (const size_t n = train.run_before(train.horizon, train.closed); n > 0) {
            intervals(train.times.begin(), train.polarities.begin(), n);
            d_opened = train.times[n - 1];
            d_after_pulse = true;
            train.drop(n);
        }
        const mark* next = train.mark_before(marks_until);
        if (!next) {
            break;
        }
        pass(*next);
        passed.push_back(*next);
        train.marks.pop_front();
    }

    if (train.closed) {
        silence(train.horizon);
    } else if (d_where.streaming) {
        // Silence advances by whole grains, so that it is cut alike however it arrives.
        const double known = train.horizon - (d_started ? d_model.max_interval : 0);
        const double until = std::floor(known / d_where.grain()) * d_where.grain();
        if (!d_started || until > d_opened) {
            silence(until);
        }
    }
}

void reader::pass(const mark& m)
{
    if (m.kind != event::change) {
        silence(m.time);
        d_opened = m.time - m.lead;
        d_after_pulse = m.lead > 0;
        d_started = true;
    }
    d_samp_rate = m.params.samp_rate;
    d_model = d_how.model(m.params, d_where);
    if (d_where.streaming) {
        d_model.max_interval =
            std::max(d_where.snap(d_model.max_interval), context::quantum);
    }
}

void reader::silence(double time) { d_pieces.push_level(time, 0, d_where.grain()); }

double reader::hold_back(const train_params& params) const
{
    return params.in_periods().max_interval + d_where.grain();
}

void reader::shift(double items)
{
    d_pieces.shift(items);
    d_opened -= items;
}

} // namespace gr::ifc::kernel
