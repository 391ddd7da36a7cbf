// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/delay_line.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc {

namespace {

//! It reads no intervals and fires nothing, so it is exact.
class delay_line_impl : public delay_line, public pulse_consumer
{
public:
    explicit delay_line_impl(double seconds)
        : gr::block("ifc_delay_line", pulse_ports(1), pulse_ports(1)),
          d_seconds(kernel::require_non_negative("seconds", seconds))
    {
    }

private:
    void reset_kernels(const kernel::context& where) override
    {
        d_where = where;
        d_started = false;
        d_input = kernel::pulse_queue();
        d_line = kernel::pulse_queue();
        d_writer = codec::tag_writer();
    }

    kernel::pulse_queue& train(size_t /*port*/) override { return d_input; }
    double hold_back(const kernel::train_params& /*params*/) const override { return 1; }
    int64_t ready() const override { return d_writer.ready(d_line); }
    bool crowded() const override
    {
        return d_line.size() >= pulse_backlog && ready() > 0;
    }

    void advance() override
    {
        // Pulses past the input's horizon stay there, since a gap may yet cancel them.
        const double known = d_input.closed ? kernel::infinity : d_input.horizon;
        move_pulses(known);
        while (const kernel::mark* m = d_input.mark_before(known)) {
            move_mark(*m);
            d_input.marks.pop_front();
            move_pulses(known);
        }
        // The clock moves with its pulses, so that each is later by just the delay.
        for (const kernel::anchor& clock : d_input.anchors) {
            const int64_t item =
                clock.item + static_cast<int64_t>(periods(clock.samp_rate));
            while (!d_line.anchors.empty() && d_line.anchors.back().item > item) {
                d_line.anchors.pop_back();
            }
            d_line.anchors.push_back({ item, clock.at(item), clock.samp_rate });
        }
        d_input.anchors.clear();

        // The last item waits for the end, which may bring pulses at that very time.
        d_line.closed = d_input.closed;
        d_line.horizon = d_input.horizon - (d_line.closed ? 0 : 1);
        if (d_line.closed) {
            d_line.drop_after(d_line.horizon);
        }
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        d_writer.set_hints(hints());
        give_pulses(0, d_writer, d_line, n, outputs[0]);
        const auto now = static_cast<double>(d_writer.item() - d_line.origin);
        if (const double items = d_where.rebase(now); items > 0) {
            d_input.shift(items);
            d_line.shift(items);
        }
    }

    //! The delay at this rate, in sample periods.
    double periods(double samp_rate) const
    {
        const double wanted = d_seconds * samp_rate;
        if (wanted > kernel::longest_hold_back) {
            d_where.report(kernel::severity::error,
                           "delay",
                           "a delay of " + kernel::show(d_seconds) +
                               " seconds is more than the limit of 2^24 sample periods, "
                               "and is cut to " +
                               kernel::show(kernel::longest_hold_back / samp_rate) +
                               " seconds; put several delay lines in a row");
        }
        return d_where.snap(std::min(wanted, kernel::longest_hold_back));
    }

    void move_pulses(double until)
    {
        const size_t n = d_input.run_before(until, false);
        std::transform(d_input.times.begin(),
                       d_input.times.begin() + n,
                       d_line.times.room(n),
                       [delay = d_delay](double time) { return time + delay; });
        d_line.times.commit(n);
        d_line.polarities.append(d_input.polarities.begin(), n);
        d_input.drop(n);
    }

    void move_mark(const kernel::mark& m)
    {
        const double before = d_delay;
        d_delay = periods(m.params.samp_rate);
        if (d_delay < before) {
            d_line.drop_after(m.time + d_delay); // at a lower rate the line is shorter
        }
        if (!d_started && d_delay > 0) {
            // Announce the train at once, or the wait would look like a lack of tags.
            // The wait is silence, which only in a steady train means 0 behind a bias.
            kernel::train_params waiting = m.params;
            waiting.bias = waiting.steady() ? waiting.bias : 0;
            d_line.add_mark(kernel::event::start, m.time, waiting);
        }
        d_started = true;
        d_line.add_mark(m.kind, m.time + d_delay, m.params, m.lead);
    }

    const double d_seconds;
    double d_delay = 0; //!< in sample periods
    bool d_started = false;
    kernel::context d_where;
    kernel::pulse_queue d_input;
    kernel::pulse_queue d_line; //!< at their new times, most of them past its horizon
    codec::tag_writer d_writer;
};

} // namespace

delay_line::sptr delay_line::make(double seconds)
{
    return gnuradio::make_block_sptr<delay_line_impl>(seconds);
}

} // namespace gr::ifc
