// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/sinusoid.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

constexpr double one_turn = 2 * M_PI;
// Taylor's remainder at the ends of a piece is (pi / 8)^7 / 7!, or 2.9e-7.
constexpr int pieces_per_cycle = 8;
constexpr int sinusoid_degree = 6;
constexpr int pieces_per_batch = 256;

//! cos and sin of omega (u - length / 2), for u from 0 to \p length.
std::array<polynomial, 2> centred_arc(double omega, double length)
{
    std::array<polynomial, 2> arc{ { { sinusoid_degree }, { sinusoid_degree } } };
    double term = 1;
    for (int k = 0; k <= sinusoid_degree; k++) {
        arc[k % 2].c[k] = k % 4 < 2 ? term : -term;
        term *= omega / (k + 1);
    }
    return { arc[0].shifted(-length / 2), arc[1].shifted(-length / 2) };
}

} // namespace

std::array<sinusoid, 2> sinusoid::pair(double amplitude, double phase)
{
    const double volts = setting("amplitude", amplitude).get();
    const double turns = std::remainder(setting("phase", phase).get() / one_turn, 1);
    return { sinusoid(volts, turns), sinusoid(volts, turns - 0.25) };
}

void sinusoid::drive(firer& into, double end, double frequency, const context& where)
{
    const double begin = into.now();
    const double cycles = frequency * (end - begin);
    const auto pieces = std::max<int64_t>(
        static_cast<int64_t>(std::ceil(pieces_per_cycle * std::abs(cycles))), 1);
    const double length = (end - begin) / static_cast<double>(pieces);
    const auto [cosine, sine] = centred_arc(one_turn * frequency, length);

    d_pieces.degree = sinusoid_degree;
    d_pieces.start = begin;
    for (int64_t n = 1; n <= pieces; n++) {
        const double turns =
            d_turns + frequency * (d_pieces.horizon() - begin + length / 2);
        const double angle = one_turn * (turns - std::floor(turns));
        const double real = d_amplitude * std::cos(angle);
        const double imaginary = d_amplitude * std::sin(angle);
        polynomial x{ sinusoid_degree };
        for (int k = 0; k <= sinusoid_degree; k++) {
            x.c[k] = real * cosine.c[k] - imaginary * sine.c[k];
        }
        d_pieces.push(
            n == pieces ? end : begin + where.snap(static_cast<double>(n) * length), x);
        if (n == pieces || n % pieces_per_batch == 0) {
            into.fire(d_pieces, d_pieces.horizon(), UINT32_MAX);
        }
    }
    d_turns = std::remainder(d_turns + std::remainder(cycles, 1), 1);
}

std::array<pulse_queue, 2> oscillate_array(double frequency,
                                           double amplitude,
                                           double phase,
                                           train_params params,
                                           double start,
                                           double stop,
                                           const context& where)
{
    std::array<sinusoid, 2> rails = sinusoid::pair(amplitude, phase);
    params.samp_rate = 1;
    params.validate();
    const double duration = require_positive("duration", stop - start);
    const double most_cycles = max_pulses_per_array / pieces_per_cycle;
    if (!(std::abs(frequency) * duration <= most_cycles)) {
        throw std::invalid_argument("frequency * duration must be at most " +
                                    show(most_cycles) + " cycles, not " +
                                    show(frequency * duration));
    }
    const double rate =
        std::min(std::abs(amplitude) / params.threshold, 1 / params.refractory);
    if (rate * duration > max_pulses_per_array) {
        throw std::invalid_argument(
            "threshold " + show(params.threshold) +
            " is too small: it could pass the limit of " + show(max_pulses_per_array) +
            " pulses; use a threshold above " +
            show(std::abs(amplitude) * duration / max_pulses_per_array));
    }

    std::array<pulse_queue, 2> trains;
    for (size_t r = 0; r < rails.size(); r++) {
        firer converter(reading{}, where, start);
        converter.restart(event::start, params);
        rails[r].drive(converter, stop, frequency, where);
        converter.close();
        trains[r] = std::move(converter.train());
    }
    return trains;
}

} // namespace gr::ifc::kernel
