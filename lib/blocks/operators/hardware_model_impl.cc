// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/hardware_model.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc {

namespace {

class hardware_model_impl : public hardware_model, public pulse_consumer
{
public:
    hardware_model_impl(kernel::circuit_plan plan,
                        const kernel::train_params& input,
                        const kernel::train_params& output)
        : gr::block(
              "ifc_hardware_model", pulse_ports(plan.inputs.size()), pulse_ports(1)),
          d_plan(std::move(plan)),
          d_input(input),
          d_output(output)
    {
    }

private:
    void reset_kernels(const kernel::context& where) override
    {
        d_where = where;
        d_model.emplace(d_plan);
        d_inputs = std::vector<kernel::pulse_queue>(d_plan.inputs.size());
        d_result = kernel::pulse_queue();
        d_writer = codec::tag_writer();
        d_ticks_an_item = 0;
        d_flagged = -1;
    }

    kernel::pulse_queue& train(size_t port) override { return d_inputs[port]; }

    double hold_back(const kernel::train_params& params) const override
    {
        return static_cast<double>(d_plan.latency() + 3) * d_input.clock *
                   params.samp_rate +
               2;
    }

    int64_t tick_at(const kernel::pulse_queue& train, double time) const
    {
        return std::llround((static_cast<long double>(train.origin) + time) *
                            d_ticks_an_item);
    }

    double time_of(int64_t tick) const
    {
        return d_where.snap(
            static_cast<double>(tick / d_ticks_an_item - d_result.origin));
    }

    //! The result starts with the first input that does. The circuit counts from item 0.
    void follow(const kernel::mark& m)
    {
        if (d_ticks_an_item == 0) {
            d_output.samp_rate = m.params.samp_rate;
            d_ticks_an_item =
                1 / (static_cast<long double>(d_input.clock) * d_output.samp_rate);
            kernel::train_params params = d_output;
            if (params.in_periods().clock > 16384) { // more than a tag may state
                params.clock = 0;
            }
            d_result.add_mark(
                kernel::event::start, d_result.horizon, params.for_stream());
        }
        const auto same = [](double a, double b) {
            return std::abs(a - b) <= 1e-9 * std::abs(b);
        };
        const kernel::train_params& p = m.params;
        if (!same(p.threshold, d_input.threshold) ||
            !same(p.threshold_for(-1), p.threshold) || !same(p.leak, d_input.leak) ||
            !same(p.bias, d_input.bias) || p.refractory != 0 ||
            p.model != kernel::models::ifc || p.samp_rate != d_output.samp_rate) {
            d_where.report(
                kernel::severity::error,
                "converter",
                "the result is wrong: the circuit is built for a threshold of " +
                    kernel::show(d_input.threshold) + ", a leak of " +
                    kernel::show(d_input.leak) + " and a bias of " +
                    kernel::show(d_input.bias) +
                    ", at one sample rate. Give each encoder just those");
        }
    }

    //! Hand the model the pulses of \p port whose ticks are complete, and return the
    //! first tick that is not.
    int64_t feed(size_t port)
    {
        kernel::pulse_queue& train = d_inputs[port];
        const int64_t end = tick_at(train, train.horizon);
        const int64_t known = train.closed ? end + d_plan.latency() + 2 : end - 1;
        size_t i = 0;
        while (i < train.size() && tick_at(train, train.times[i]) < known) {
            const size_t first = i;
            const int64_t tick = tick_at(train, train.times[i++]);
            while (i < train.size() && tick_at(train, train.times[i]) == tick) {
                i++;
            }
            d_model->put(port, tick, i == first + 1 ? train.polarities[first] : 0);
        }
        train.drop(i);
        return known;
    }

    void advance() override
    {
        double horizon = kernel::infinity;
        double end = kernel::infinity;
        for (kernel::pulse_queue& train : d_inputs) {
            for (; !train.marks.empty(); train.marks.pop_front()) {
                follow(train.marks.front());
            }
            if (&train == d_inputs.data()) {
                d_result.anchors.insert(
                    d_result.anchors.end(), train.anchors.begin(), train.anchors.end());
            }
            train.anchors.clear();
            const double own =
                train.horizon + static_cast<double>(train.origin - d_result.origin);
            horizon = std::min(horizon, own);
            end = train.closed ? std::min(end, own) : end;
        }
        if (d_ticks_an_item > 0) {
            horizon = fire(end);
        }
        d_result.horizon = std::clamp(horizon, std::min(d_result.horizon, end), end);
        d_result.closed = horizon >= end;
        for (kernel::pulse_queue& train : d_inputs) {
            train.shift(d_where.rebase(train.horizon));
        }
    }

    //! Run the model, and return the time before which the result is complete.
    double fire(double end)
    {
        int64_t until = INT64_MAX;
        for (size_t port = 0; port < d_inputs.size(); port++) {
            until = std::min(until, feed(port));
        }
        const int64_t latency = d_plan.latency();
        while (d_model->now() < until && !crowded()) {
            d_model->run(until, pulse_backlog);
            for (size_t i = 0; i < d_model->ticks.size(); i++) {
                if (const double time = time_of(d_model->ticks[i] - latency);
                    time <= end) {
                    d_result.push(std::max(time, d_result.horizon),
                                  d_model->polarities[i]);
                }
            }
            d_model->ticks.clear();
            d_model->polarities.clear();
            d_result.horizon = std::clamp(
                time_of(d_model->now() - latency), std::min(d_result.horizon, end), end);
        }
        flag_overflows();
        return time_of(d_model->now() - latency);
    }

    //! One tag for each stretch of 1,024 items in which the circuit overflows.
    void flag_overflows()
    {
        auto& found = d_model->overflows;
        std::sort(found.begin(), found.end());
        auto next = found.begin();
        for (; next != found.end() && next->first < d_model->now(); ++next) {
            const auto item = static_cast<int64_t>(next->first / d_ticks_an_item);
            if (std::exchange(d_flagged, item / 1024) != item / 1024) {
                d_result.saturations.push_back(item);
            }
            d_where.report(kernel::severity::warning,
                           "overflow",
                           "the circuit overflowed; raise peak, or lower the signal");
        }
        found.erase(found.begin(), next);
    }

    bool crowded() const override
    {
        return d_result.size() >= pulse_backlog && deliverable() > 0;
    }
    int64_t ready() const override { return d_writer.ready(d_result); }

    void give(int n, gr_vector_void_star& outputs) override
    {
        d_writer.set_hints(hints());
        give_pulses(0, d_writer, d_result, n, outputs[0]);
        d_result.shift(
            d_where.rebase(static_cast<double>(d_writer.item() - d_result.origin)));
    }

    const kernel::circuit_plan d_plan;
    const kernel::train_params d_input;
    kernel::train_params d_output;

    kernel::context d_where;
    std::optional<kernel::circuit> d_model;
    std::vector<kernel::pulse_queue> d_inputs;
    kernel::pulse_queue d_result;
    codec::tag_writer d_writer;
    long double d_ticks_an_item = 0; //!< 0 until an input starts
    int64_t d_flagged = -1;
};

} // namespace

hardware_model::sptr hardware_model::make(const kernel::circuit_plan& plan,
                                          const kernel::train_params& input,
                                          const kernel::train_params& output)
{
    plan.validate();
    kernel::require_positive("clock", input.clock);
    return gnuradio::make_block_sptr<hardware_model_impl>(plan, input, output);
}

} // namespace gr::ifc
