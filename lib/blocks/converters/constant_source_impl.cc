// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/commands.h"
#include "base/pulse_source.h"
#include "base/stream_block.h"

#include <gnuradio/ifc/constant_source.h>
#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/operation.h>

#include <utility>

namespace gr::ifc {

namespace {

class constant_source_impl : public constant_source, public pulse_source
{
public:
    constant_source_impl(const kernel::train_params& params,
                         double value,
                         int pulses_per_tag)
        : gr::block("ifc_constant_source", pulse_ports(0), pulse_ports(1)),
          d_params(source_settings(params)),
          d_hints{ pulses_per_tag, 0 },
          d_value("value", value)
    {
        d_hints.validate();
        take_commands(
            *this, d_logger, { { "value", [this](double v) { set_value(v); } } });
    }

    double value() const override { return d_value.get(); }
    void set_value(double value) override { d_value.set(value); }

private:
    //! Sample periods in one refill, which then makes at most 65,536 pulses.
    static constexpr int step = 64;

    passage passage_for(const kernel::train_params& /*input*/) const override
    {
        return { d_params };
    }

    void begin() override
    {
        set_hints(d_hints);
        d_firer = std::make_unique<kernel::firer>(
            kernel::reading{}, kernel::context::stream(reporter()), 0);
        d_firer->restart(kernel::event::start, d_params);
        std::swap(train(), d_firer->train());
    }

    bool refill(size_t /*port*/) override
    {
        fire_into(0, *d_firer, [this] {
            if (d_firer->self_ranging()) {
                std::array<double, step> samples{};
                samples.fill(d_value.get());
                d_firer->fire_held(samples.data(), step);
            } else {
                d_firer->fire(d_firer->now() + step, d_value.get());
            }
        });
        return true;
    }

    const kernel::train_params d_params;
    const codec::stream_hints d_hints;
    kernel::setting d_value;
    std::unique_ptr<kernel::firer> d_firer;
};

} // namespace

constant_source::sptr constant_source::make(double samp_rate,
                                            std::optional<double> threshold,
                                            double value,
                                            double leak,
                                            double refractory,
                                            double clock,
                                            std::optional<double> max_interval,
                                            int pulses_per_tag)
{
    return from_params(
        kernel::with_max_interval(
            { samp_rate, kernel::given_threshold(threshold), leak, refractory, clock },
            max_interval),
        value,
        pulses_per_tag);
}

constant_source::sptr constant_source::from_params(const kernel::train_params& params,
                                                   double value,
                                                   int pulses_per_tag)
{
    return gnuradio::make_block_sptr<constant_source_impl>(params, value, pulses_per_tag);
}

} // namespace gr::ifc
