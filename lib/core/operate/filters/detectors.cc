// SPDX-License-Identifier: GPL-3.0-or-later
// The parts of a receiver that are not linear.
#include <gnuradio/ifc/kernel/filters.h>

#include "sampled_filter.h"

#include <cmath>
#include <utility>

namespace gr::ifc::kernel {

namespace {

class fm_demodulator final : public sampled_filter
{
public:
    explicit fm_demodulator(double gain)
        : sampled_filter(2, {}), d_gain(setting("gain", gain).get())
    {
        d_traits.steady_grid =
            0; // a threshold that suits volts says nothing about radians
    }

    size_t outputs() const override { return 1; }

    void adopt(const operation& fresh) override
    {
        d_gain = dynamic_cast<const fm_demodulator&>(fresh).d_gain;
    }

private:
    size_t design(double /*samp_rate*/, int64_t /*item*/) override { return 2; }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        const auto [i, q] = oldest;
        for (size_t k = 0; k < n; k++) {
            // Adding 0 makes -0 into 0, so that silence turns by 0.
            out[0][k] = d_gain * std::atan2(q[k + 1] * i[k] - i[k + 1] * q[k] + 0.0,
                                            i[k + 1] * i[k] + q[k + 1] * q[k] + 0.0);
        }
    }

    double d_gain;
};

class gain_control final : public sampled_filter
{
public:
    gain_control(size_t rails, const agc_settings& settings)
        : sampled_filter(rails, {}), d_settings(settings), d_gain(settings.gain)
    {
        require_non_negative("rate", settings.rate);
        require_positive("reference", settings.reference);
        require_non_negative("gain", settings.gain);
        require_non_negative("max_gain", settings.max_gain);
        d_traits.steady_grid = 0; // its level is no longer the input's
    }

    void adopt(const operation& fresh) override
    {
        const agc_settings& next = dynamic_cast<const gain_control&>(fresh).d_settings;
        d_gain = next.gain == d_settings.gain ? d_gain : next.gain;
        d_settings = next;
    }

private:
    size_t design(double /*samp_rate*/, int64_t /*item*/) override { return 1; }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        const double most = d_settings.max_gain > 0 ? d_settings.max_gain : infinity;
        double gain = d_gain;
        for (size_t k = 0; k < n; k++) {
            const double i = oldest[0][k];
            const double q = inputs() == 2 ? oldest[1][k] : 0;
            out[inputs() - 1][k] = q * gain;
            out[0][k] = i * gain;
            gain += d_settings.rate *
                    (d_settings.reference - gain * std::sqrt(i * i + q * q));
            // Below 0, the loop would run away.
            if (gain < 0 && !std::exchange(d_overshot, true)) {
                d_where.report(
                    severity::warning,
                    "agc",
                    "rate times the input's level passes 1, so the gain overshoots "
                    "and is held at 0; lower the rate");
            }
            gain = std::clamp(gain, 0.0, most);
        }
        d_gain = gain;
    }

    agc_settings d_settings;
    double d_gain;
    bool d_overshot = false;
};

} // namespace

std::unique_ptr<operation> make_fm_demodulator(double gain)
{
    return std::make_unique<fm_demodulator>(gain);
}

std::unique_ptr<operation> make_agc(const agc_settings& settings, bool iq)
{
    return std::make_unique<gain_control>(iq ? 2 : 1, settings);
}

} // namespace gr::ifc::kernel
