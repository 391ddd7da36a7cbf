// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/commands.h"
#include "base/pulse_source.h"
#include "base/stream_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/sinusoid.h>
#include <gnuradio/ifc/oscillator.h>

#include <atomic>
#include <deque>
#include <utility>

namespace gr::ifc {

namespace {

class oscillator_impl final : public oscillator, public pulse_source
{
public:
    oscillator_impl(const kernel::train_params& params,
                    double frequency,
                    double amplitude,
                    double phase,
                    int pulses_per_tag)
        : gr::block("ifc_oscillator", pulse_ports(0), io_signature::make(1, 2, 1)),
          d_params(source_settings(params)),
          d_hints{ pulses_per_tag, 0 },
          d_amplitude("amplitude", amplitude),
          d_phase("phase", phase),
          d_frequency(checked(frequency))
    {
        d_hints.validate();
        take_commands(*this,
                      d_logger,
                      { { "frequency", [this](double v) { set_frequency(v); } },
                        { "freq", [this](double v) { set_frequency(v); } },
                        { "amplitude", [this](double v) { set_amplitude(v); } },
                        { "phase", [this](double v) { set_phase(v); } } });
    }

    double frequency() const override { return d_frequency; }
    void set_frequency(double frequency) override { d_frequency = checked(frequency); }
    double amplitude() const override { return d_amplitude.get(); }
    void set_amplitude(double amplitude) override { d_amplitude.set(amplitude); }
    double phase() const override { return d_phase.get(); }
    void set_phase(double phase) override { d_phase.set(phase); }

private:
    //! Sample periods in one refill, which then makes at most 65,536 pulses.
    static constexpr double step = 64;
    //! Bounds the work for one item.
    static constexpr double most_cycles_per_sample = 16;

    struct tone {
        double cycles; //!< in a sample period
        double amplitude;
        double turn; //!< of the phase, as the step begins
    };
    struct rail {
        kernel::sinusoid wave;
        kernel::firer converter;
        std::deque<tone> owed; //!< for steps that the other has made
    };

    double checked(double frequency) const
    {
        const double limit = most_cycles_per_sample * d_params.samp_rate;
        if (!(std::abs(frequency) <= limit)) {
            throw std::invalid_argument("frequency must be from " + kernel::show(-limit) +
                                        " to " + kernel::show(limit) +
                                        " Hz at this samp_rate, not " +
                                        kernel::show(frequency));
        }
        return frequency;
    }

    passage passage_for(const kernel::train_params& /*input*/) const override
    {
        return { d_params };
    }

    void begin() override
    {
        set_hints(d_hints);
        d_where = kernel::context::stream(reporter());
        d_rails.clear();
        d_phase_used = phase();
        auto waves = kernel::sinusoid::pair(amplitude(), d_phase_used);
        for (int port = 0; port < detail()->noutputs(); port++) {
            d_rails.push_back(
                { std::move(waves[port]), kernel::firer({}, d_where, 0), {} });
            kernel::firer& converter = d_rails.back().converter;
            converter.restart(kernel::event::start, d_params);
            std::swap(train(port), converter.train());
        }
    }

    bool refill(size_t port) override
    {
        // The rail that is ahead fixes a step's tone for both.
        rail& own = d_rails[port];
        if (own.owed.empty()) {
            const double before = std::exchange(d_phase_used, phase());
            const tone next{ d_frequency / d_params.samp_rate,
                             amplitude(),
                             d_phase_used - before };
            for (rail& each : d_rails) {
                each.owed.push_back(next);
            }
        }
        const tone& next = own.owed.front();
        own.wave.change(next.amplitude, next.turn);
        fire_into(port, own.converter, [&] {
            own.wave.drive(
                own.converter, own.converter.now() + step, next.cycles, d_where);
        });
        own.owed.pop_front();
        return true;
    }

    const kernel::train_params d_params;
    const codec::stream_hints d_hints;
    kernel::setting d_amplitude;
    kernel::setting d_phase;
    double d_phase_used = 0;
    std::atomic<double> d_frequency;
    kernel::context d_where;
    std::deque<rail> d_rails;
};

} // namespace

oscillator::sptr oscillator::make(double samp_rate,
                                  std::optional<double> threshold,
                                  double frequency,
                                  double amplitude,
                                  double phase,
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
        frequency,
        amplitude,
        phase,
        pulses_per_tag);
}

oscillator::sptr oscillator::from_params(const kernel::train_params& params,
                                         double frequency,
                                         double amplitude,
                                         double phase,
                                         int pulses_per_tag)
{
    return gnuradio::make_block_sptr<oscillator_impl>(
        params, frequency, amplitude, phase, pulses_per_tag);
}

} // namespace gr::ifc
