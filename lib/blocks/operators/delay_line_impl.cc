// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/commands.h"
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/delay_line.h>
#include <gnuradio/ifc/kernel/filters.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

namespace gr::ifc {

namespace {

//! It reads no intervals and fires nothing, so it is exact.
class delay_line_impl : public delay_line, public pulse_consumer
{
public:
    delay_line_impl(double seconds, double samples)
        : gr::block("ifc_delay_line", pulse_ports(1), pulse_ports(1)),
          d_seconds(kernel::require_non_negative("seconds", seconds)),
          d_samples(kernel::require_non_negative("samples", samples))
    {
        take_commands(*this,
                      d_logger,
                      { { "seconds", [this](double v) { set_delay(v); } },
                        { "delay", [this](double v) { set_delay(v); } },
                        { "samples", [this](double v) { set_samples(v); } } });
    }

    double samples() const override { return d_samples; }
    void set_samples(double samples) override
    {
        d_samples = kernel::require_non_negative("samples", samples);
    }

    double delay() const override { return d_seconds; }
    void set_delay(double seconds) override
    {
        d_seconds = kernel::require_non_negative("seconds", seconds);
    }

private:
    //! The train as it enters the line, or leaves it.
    struct passing {
        kernel::train_params params;
        double began = 0;  //!< at its start, or its last gap
        double opened = 0; //!< at its last pulse
        std::optional<kernel::anchor> clock;

        void pass(const kernel::mark& m)
        {
            const double phase = params.grid_phase;
            params = m.params;
            if (m.kind == kernel::event::change) {
                params.grid_phase = phase;
            } else {
                began = m.time;
                opened = m.time - m.lead;
            }
        }
        void shift(double items)
        {
            began -= items;
            opened -= items;
        }
    };

    void reset_kernels(const kernel::context& where) override
    {
        d_where = where;
        d_samp_rate = 0;
        d_in = d_out = {};
        d_entered = {};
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
            move_anchors(d_input.origin + static_cast<int64_t>(m->time));
            move_mark(*m);
            d_input.marks.pop_front();
            move_pulses(known);
        }
        move_anchors(d_input.closed ? INT64_MAX
                                    : d_input.origin + static_cast<int64_t>(known));

        if (!d_input.closed && d_samp_rate > 0) {
            follow_delay(known);
        }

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
        follow_line(static_cast<double>(d_writer.item() + n - d_line.origin));
        give_pulses(0, d_writer, d_line, n, outputs[0]);
        const auto now = static_cast<double>(d_writer.item() - d_line.origin);
        if (const double items = d_where.rebase(now); items > 0) {
            d_input.shift(items);
            d_line.shift(items);
            d_in.shift(items);
            d_out.shift(items);
        }
    }

    //! The delay at this rate, in sample periods.
    double periods(double samp_rate) const
    {
        const double wanted = d_seconds * samp_rate + d_samples;
        kernel::warn_of_delay(d_seconds, d_samples, samp_rate, d_where);
        if (wanted > kernel::longest_hold_back) {
            d_where.report(kernel::severity::error,
                           "delay",
                           "a delay of " + kernel::show(wanted / samp_rate) +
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
        d_entered.pass(d_input.polarities.begin(), n);
        d_in.opened = n > 0 ? d_input.times[n - 1] : d_in.opened;
        d_input.drop(n);
    }

    //! If the delay has been changed, join the input afresh at \p time.
    void follow_delay(double time)
    {
        const double old = std::exchange(d_delay, periods(d_samp_rate));
        if (d_delay == old) {
            return;
        }
        if (d_delay > old) {
            d_line.add_mark(kernel::event::start, time + old, d_in.params.silent());
        }
        d_line.drop_after(time + d_delay);
        d_line.add_mark(kernel::event::start,
                        time + d_delay,
                        d_entered.joined(d_in.params.joined_after(time - d_in.began)),
                        time - d_in.opened);
    }

    //! Those before \p end. The clock moves with its pulses, so each is later by just the
    //! delay.
    void move_anchors(int64_t end)
    {
        for (auto& anchors = d_input.anchors;
             !anchors.empty() && anchors.front().item < end;
             anchors.pop_front()) {
            const kernel::anchor& clock = anchors.front();
            const int64_t item =
                clock.item + static_cast<int64_t>(periods(clock.samp_rate));
            while (!d_line.anchors.empty() && d_line.anchors.back().item > item) {
                d_line.anchors.pop_back();
            }
            d_line.anchors.push_back({ item, clock.at(item), clock.samp_rate });
        }
    }

    //! Bring d_out up to the time \p until.
    void follow_line(double until)
    {
        for (const kernel::mark& m : d_line.marks) {
            if (m.time >= until) {
                break;
            }
            d_out.pass(m);
        }
        const double* next =
            std::lower_bound(d_line.times.begin(), d_line.times.end(), until);
        if (next != d_line.times.begin()) {
            d_out.opened = std::max(d_out.opened, next[-1]);
        }
        for (const kernel::anchor& clock : d_line.anchors) {
            if (static_cast<double>(clock.item - d_line.origin) < until) {
                d_out.clock = clock;
            }
        }
    }

    /*!
     * The output is in step with the input, so its rate changes at the same \p time. What
     * is still in the line keeps its times in seconds.
     */
    void follow_rate(double time, double samp_rate)
    {
        follow_line(time);
        kernel::train_state state = d_writer.state();
        state.pass(d_line, time);
        const double stretch = samp_rate / d_samp_rate;
        const auto retimed = [&](double old) {
            return time + d_where.snap((old - time) * stretch);
        };
        const auto at_new_rate = [&](kernel::train_params params) {
            params.samp_rate = samp_rate;
            params.clock =
                std::min(params.clock, kernel::longest_stream_clock / samp_rate);
            return params;
        };

        double* later = std::lower_bound(d_line.times.begin(), d_line.times.end(), time);
        const uint64_t index = d_line.first + (later - d_line.times.begin());
        std::transform(later, d_line.times.end(), later, retimed);

        const auto due =
            std::find_if(d_line.marks.begin(),
                         d_line.marks.end(),
                         [&](const kernel::mark& m) { return m.time >= time; });
        for (auto m = due; m != d_line.marks.end(); ++m) {
            m->time = retimed(m->time);
            m->lead *= stretch;
            m->params = at_new_rate(m->params);
        }
        d_line.marks.insert(
            due,
            { kernel::event::start,
              index,
              time,
              at_new_rate(state.joined(d_out.params.joined_after(time - d_out.began))),
              time - retimed(d_out.opened) });
        retime_anchors(d_line.origin + static_cast<int64_t>(time), samp_rate);
    }

    void retime_anchors(int64_t item, double samp_rate)
    {
        auto& anchors = d_line.anchors;
        const auto due =
            std::find_if(anchors.begin(), anchors.end(), [&](const kernel::anchor& a) {
                return a.item >= item;
            });
        for (auto a = due; a != anchors.end(); ++a) {
            const double items =
                static_cast<double>(a->item - item) * samp_rate / a->samp_rate;
            const kernel::anchor at_change{ item, a->at(item), samp_rate };
            const int64_t place = item + static_cast<int64_t>(items);
            *a = { place, at_change.at(place), samp_rate };
        }
        if (d_out.clock) {
            anchors.insert(due, { item, d_out.clock->at(item), samp_rate });
        }
    }

    void move_mark(const kernel::mark& m)
    {
        const bool first = d_samp_rate == 0;
        if (!first && d_delay > 0 && m.params.samp_rate != d_samp_rate) {
            follow_rate(m.time, m.params.samp_rate);
        }
        if (std::exchange(d_samp_rate, m.params.samp_rate) != m.params.samp_rate) {
            d_delay = periods(d_samp_rate);
        }
        d_in.pass(m);
        d_entered.pass(m.kind, m.params);
        d_line.drop_after(m.time + d_delay); // a delay past the limit has been cut
        if (first && d_delay > 0) {
            // Announce the train at once, or the wait would look like a lack of tags.
            d_line.add_mark(kernel::event::start, m.time, m.params.silent());
        }

        d_line.add_mark(m.kind, m.time + d_delay, m.params, m.lead);
    }

    std::atomic<double> d_seconds;
    std::atomic<double> d_samples;
    double d_delay = 0;     //!< in sample periods
    double d_samp_rate = 0; //!< 0 until the input starts
    passing d_in;
    kernel::train_state d_entered;
    passing d_out;
    kernel::context d_where;
    kernel::pulse_queue d_input;
    kernel::pulse_queue d_line; //!< at their new times, most of them past its horizon
    codec::tag_writer d_writer;
};

} // namespace

delay_line::sptr delay_line::make(double seconds, double samples)
{
    return gnuradio::make_block_sptr<delay_line_impl>(seconds, samples);
}

} // namespace gr::ifc
