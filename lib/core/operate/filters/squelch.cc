// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/filters.h>

#include "sampled_filter.h"

#include <utility>

namespace gr::ifc::kernel {

namespace {

//! The encoder's gate, on the samples of a train.
class squelch final : public sampled_filter
{
public:
    squelch(const gate_settings& settings, size_t rails)
        : sampled_filter(rails, {}), d_settings(settings)
    {
        settings.validate();
        d_traits.steady_grid = 0;
        d_traits.look_ahead = gate::reach;
        d_traits.seconds_ahead = settings.pre_roll;
    }

    void adopt(const operation& fresh) override
    {
        d_settings = dynamic_cast<const squelch&>(fresh).d_settings;
        if (d_gate) {
            d_gate->adjust(d_settings);
        }
    }

    std::optional<pause_edge> take_pause() override
    {
        if (d_edges.empty()) {
            return std::nullopt;
        }
        const pause_edge next = d_edges.front();
        d_edges.pop_front();
        return next;
    }

private:
    size_t design(double samp_rate, int64_t /*item*/) override
    {
        d_rate = samp_rate;
        return 1;
    }
    void rest() override { d_restarted = true; }
    bool rung_out() override { return false; } // the gate holds samples back
    void compute(const windows& /*oldest*/, size_t /*n*/, const results& /*out*/) override
    {
    }

    void give(size_t n, const signals& out) override
    {
        if (std::exchange(d_restarted, false)) {
            if (d_gate) {
                d_gate->flush();
                drain(out);
            }
            d_gate.emplace(d_settings, inputs(), d_rate);
            d_given = next_result();
        }
        for (size_t rail = 0; rail < inputs(); rail++) {
            if (d_gate) {
                std::copy_n(means(rail), n, d_gate->room(rail, n));
            } else { // only silence comes before the first start
                add_zeros(*out[rail], static_cast<int64_t>(n));
            }
        }
        if (d_gate) {
            d_gate->commit(n);
            drain(out);
        }
    }

    void drain(const signals& out)
    {
        for (; const gate::run* run = d_gate->front(); d_gate->pop()) {
            if (std::exchange(d_open, run->open) != run->open) {
                d_edges.push_back({ d_given, !run->open, run->noise_floor });
            }
            for (size_t rail = 0; rail < inputs(); rail++) {
                if (run->open) {
                    std::copy_n(d_gate->samples(rail),
                                run->size,
                                add_cells(*out[rail], run->size));
                } else {
                    add_zeros(*out[rail], static_cast<int64_t>(run->size));
                }
            }
            d_given += static_cast<int64_t>(run->size);
        }
    }

    gate_settings d_settings;
    double d_rate = 0;
    bool d_restarted = false;
    std::optional<gate> d_gate;
    bool d_open = true;
    int64_t d_given = 0; //!< the next result's item
    std::deque<pause_edge> d_edges;
};

} // namespace

std::unique_ptr<operation> make_squelch(const gate_settings& settings, bool iq)
{
    return std::make_unique<squelch>(settings, iq ? 2 : 1);
}

} // namespace gr::ifc::kernel
