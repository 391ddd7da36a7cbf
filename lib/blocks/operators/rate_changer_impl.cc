// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"
#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/sample_grid.h>
#include <gnuradio/ifc/rate_changer.h>

#include <algorithm>
#include <cmath>
#include <unistd.h>

namespace gr::ifc {

namespace {

//! It reads no intervals and fires nothing, so it is exact.
class rate_changer_impl final : public rate_changer, public pulse_consumer
{
public:
    explicit rate_changer_impl(kernel::rate_ratio ratio)
        : gr::block("ifc_rate_changer", pulse_ports(1), pulse_ports(1))
    {
        change_rate(ratio);
    }

    //! The scheduler calls this just before it allocates the buffers.
    bool check_topology(int /*inputs*/, int /*outputs*/) override
    {
        // GNU Radio keeps the tags of a whole buffer of items, so crowded ones get the
        // least.
        if (ratio().scaled(1) < crowding && min_output_buffer(0) <= 0 &&
            max_output_buffer(0) <= 0) {
            set_max_output_buffer(0, sysconf(_SC_PAGESIZE));
        }
        return true;
    }

private:
    static constexpr double crowding = 1.0 / 128;

    //! From the input's times to the output's. No bit depends on either's origin.
    struct time_map {
        double up;
        double down;
        double apart; //!< the origins, on a stream `up` times as fast as the input
        double rounder;

        double operator()(double time) const
        {
            const double item = std::floor(time);
            const double fine = item * up + apart;
            const double whole = std::floor(fine / down);
            const double rest = ((fine - whole * down) + (time - item) * up) / down;
            return whole + ((rest + rounder) - rounder);
        }
    };

    void reset_kernels(const kernel::context& where) override
    {
        d_where = where;
        d_input = kernel::pulse_queue();
        d_output = kernel::pulse_queue();
        d_writer = codec::tag_writer();
        d_params = {};
        d_behind = false;
    }

    kernel::pulse_queue& train(size_t /*port*/) override { return d_input; }
    double hold_back(const kernel::train_params& /*params*/) const override
    {
        return 1 + 2 / ratio().scaled(1);
    }
    int64_t ready() const override
    {
        // The end may yet bring pulses for the last item.
        return std::max<int64_t>(d_writer.ready(d_output) - (d_output.closed ? 0 : 1), 0);
    }
    bool crowded() const override
    {
        return (d_behind || d_output.size() >= pulse_backlog) && deliverable() > 0;
    }

    time_map mapping() const
    {
        // The products may wrap around, but their difference is small.
        const auto product = [](int64_t a, int64_t b) {
            return static_cast<uint64_t>(a) * static_cast<uint64_t>(b);
        };
        const auto apart = static_cast<int64_t>(product(d_input.origin, ratio().up()) -
                                                product(d_output.origin, ratio().down()));
        return { static_cast<double>(ratio().up()),
                 static_cast<double>(ratio().down()),
                 static_cast<double>(apart),
                 d_where.rounder() };
    }

    void advance() override
    {
        if (d_output.closed) {
            return;
        }
        // Times far ahead of the output would lose their last bits, so those wait.
        const double reach =
            std::ceil(static_cast<double>(d_writer.item() + kernel::context::epoch) /
                      ratio().scaled(1)) -
            static_cast<double>(d_input.origin);
        d_behind = reach < d_input.horizon;
        const double known = std::min(reach, d_input.horizon);
        d_output.closed = d_input.closed && !d_behind;
        const double until = d_output.closed ? kernel::infinity : known;

        const time_map moved = mapping();
        move_pulses(until, moved);
        while (const kernel::mark* m = d_input.mark_before(until)) {
            d_params = at_new_rate(m->params);
            d_output.add_mark(m->kind, moved(m->time), d_params, ratio().scaled(m->lead));
            d_input.marks.pop_front();
            move_pulses(until, moved);
        }
        // A gap's own tag must carry the new clock, so that is tied to the item before.
        for (auto& clocks = d_input.anchors;
             !clocks.empty() &&
             static_cast<double>(clocks.front().item - d_input.origin) < until;
             clocks.pop_front()) {
            d_output.anchors.push_back(
                ratio().tied_to(clocks.front(), ratio().floor(clocks.front().item)));
        }
        d_output.horizon = d_output.closed ? std::ceil(moved(known)) : moved(known);
        // The last item is filled up with silence, which must not read as minus a bias.
        if (d_params.bias != 0 && !d_params.steady() &&
            d_output.horizon - moved(known) > ratio().scaled(1)) {
            d_output.add_mark(kernel::event::start, moved(known), d_params.silent());
        }
        if (const double items = d_where.rebase(known); items > 0) {
            d_input.shift(items);
        }
    }

    void move_pulses(double until, const time_map& moved)
    {
        const size_t n = d_input.run_before(until, false);
        kernel::vectorized(
            [moved, n, from = d_input.times.begin(), to = d_output.times.room(n)] {
                std::transform(from, from + n, to, moved);
            });
        d_output.times.commit(n);
        d_output.polarities.append(d_input.polarities.begin(), n);
        d_input.drop(n);
    }

    kernel::train_params at_new_rate(const kernel::train_params& old) const
    {
        kernel::train_params params = old;
        params.samp_rate = ratio().scaled(old.samp_rate);
        params.clock =
            std::min(params.clock, kernel::longest_stream_clock / params.samp_rate);
        if (old.steady() && kernel::sample_grid::usable(old, d_where) &&
            !kernel::sample_grid::usable(params, d_where)) {
            d_where.report(kernel::severity::error,
                           "grid",
                           "at the new rate a held sample lasts " +
                               kernel::show(params.grid_in_periods()) +
                               " items, and blocks read only 1/512 to 16384 exactly; "
                               "change the rate less, or decimate in an FIR filter");
        }
        return params.for_stream();
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        d_writer.set_hints(hints());
        give_pulses(0, d_writer, d_output, n, outputs[0]);
        const auto now = static_cast<double>(d_writer.item() - d_output.origin);
        if (const double items = d_where.rebase(now); items > 0) {
            d_output.shift(items);
        }
    }

    kernel::context d_where;
    kernel::pulse_queue d_input;
    kernel::pulse_queue d_output;
    kernel::train_params d_params; //!< of the output's last mark
    codec::tag_writer d_writer;
    bool d_behind = false; //!< whether some of the input waits for the output to go on
};

} // namespace

rate_changer::sptr rate_changer::make(int interpolation, int decimation)
{
    return gnuradio::make_block_sptr<rate_changer_impl>(
        kernel::rate_ratio(interpolation, decimation));
}

} // namespace gr::ifc
