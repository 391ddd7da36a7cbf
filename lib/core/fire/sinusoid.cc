// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/interruption.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/sinusoid.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::ifc::kernel {

namespace {

constexpr double one_turn = 2 * M_PI;
// Taylor's remainder at the ends of a piece is (pi / 8)^7 / 7!, or 2.9e-7.
constexpr int pieces_per_cycle = 8;
constexpr int sinusoid_degree = 6;
constexpr size_t pieces_per_batch = 256;
//! With more pulses than this in a radian, the closed form would lose precision.
constexpr double most_pulses_per_radian = 1e5;

//! cos and sin of omega (u - length / 2), for u from 0 to \p length.
std::array<polynomial, 2> centred_arc(double omega, double length)
{
    std::array<polynomial, 2> arc{ polynomial(sinusoid_degree),
                                   polynomial(sinusoid_degree) };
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
    if (into.self_ranging()) {
        drive_samples(into, std::llround(end - into.now()), frequency);
        return;
    }
    const train_params model = into.params().in_periods();
    const double peak_rate = std::abs(d_amplitude) / model.threshold;
    const double cycles = frequency * (end - into.now());
    d_pieces.start = into.now();
    if (model.leak == 0 && model.refractory == 0 && model.bias == 0 && model.classic() &&
        model.initial == 0 && (!where.streaming || peak_rate < max_pulses_per_sample) &&
        peak_rate < most_pulses_per_radian * one_turn * std::abs(frequency)) {
        drive_levels(into, end, frequency, where);
    } else {
        const size_t before = into.train().size();
        drive_curves(into, end, frequency, where);
        const auto& signs = into.train().polarities;
        d_rest -=
            model.threshold * std::accumulate(signs.begin() + before, signs.end(), 0);
    }
    d_turns = std::remainder(d_turns + std::remainder(cycles, 1), 1);
}

void sinusoid::drive_samples(firer& into, int64_t n, double frequency)
{
    const std::complex<double> step =
        std::polar(1.0, one_turn * std::remainder(frequency, 1));
    std::array<double, 64> samples{};
    while (n > 0) {
        const size_t count = std::min<size_t>(n, samples.size());
        double real = d_amplitude * std::cos(one_turn * d_turns);
        double imaginary = d_amplitude * std::sin(one_turn * d_turns);
        for (size_t i = 0; i < count; i++) {
            samples[i] = real;
            real = real * step.real() - imaginary * step.imag();
            imaginary = samples[i] * step.imag() + imaginary * step.real();
        }
        into.fire_held(samples.data(), count);
        d_turns = std::remainder(
            d_turns + std::remainder(frequency * static_cast<double>(count), 1), 1);
        n -= static_cast<int64_t>(count);
    }
}

void sinusoid::flush(firer& into, size_t least)
{
    if (d_pieces.size() >= least) {
        into.fire(d_pieces, d_pieces.horizon(), UINT32_MAX);
        checkpoint();
    }
}

void sinusoid::drive_levels(firer& into,
                            double end,
                            double frequency,
                            const context& where)
{
    // At x half cycles after a rising zero, the area is scale * (1 - cos(pi x)).
    const double threshold = into.params().in_periods().threshold;
    const double begin = into.now();
    const double speed = 2 * std::abs(frequency);
    const double scale = std::abs(d_amplitude) / (M_PI * speed);
    const double first = 2 * (frequency < 0 ? -d_turns : d_turns) + 0.5;
    const double last = first + speed * (end - begin);

    double owed = 0; // the area of pieces too short to have a length
    const auto reach = [&](double x, double area) {
        const double time =
            x < last ? std::min(begin + where.snap((x - first) / speed), end) : end;
        owed += area;
        if (time > d_pieces.horizon()) {
            d_pieces.coefficients.push(owed / (time - d_pieces.horizon()));
            d_pieces.ends.push(time);
            owed = 0;
            flush(into, pieces_per_batch);
        }
    };

    d_pieces.degree = 0;
    for (auto half = static_cast<int64_t>(std::floor(first));; half++) {
        const auto zero = static_cast<double>(half);
        const double sign = (half % 2 == 0) == (d_amplitude > 0) ? 1 : -1;
        const double stop = std::min(zero + 1, last);
        const double lowest = zero + 1 < last ? -1 : std::cos(M_PI * (last - zero));
        double height = zero > first ? 1 : std::cos(M_PI * (first - zero));
        while (scale * (height - lowest) > threshold - sign * d_rest) {
            const double wanted = threshold - sign * d_rest;
            height = std::clamp(height - wanted / scale, -1.0, 1.0);
            reach(zero + std::acos(height) / M_PI, sign * wanted);
            d_rest = 0;
        }
        d_rest += sign * scale * (height - lowest);
        reach(stop, sign * scale * (height - lowest));
        if (stop == last) {
            break;
        }
    }
    flush(into, 1);
}

void sinusoid::drive_curves(firer& into,
                            double end,
                            double frequency,
                            const context& where)
{
    const double begin = into.now();
    const double cycles = frequency * (end - begin);
    const auto pieces = std::max<int64_t>(
        static_cast<int64_t>(std::ceil(pieces_per_cycle * std::abs(cycles))), 1);
    const double length = (end - begin) / static_cast<double>(pieces);
    const auto [cosine, sine] = centred_arc(one_turn * frequency, length);

    d_pieces.degree = sinusoid_degree;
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
        const double until =
            n == pieces ? end : begin + where.snap(static_cast<double>(n) * length);
        d_rest += x.integral(until - d_pieces.horizon());
        d_pieces.push(until, x);
        flush(into, n == pieces ? 1 : pieces_per_batch);
    }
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
    checked_settings(params, false);
    const double peak = params.model == models::delta
                            ? std::abs(amplitude * one_turn * frequency)
                            : std::abs(amplitude) + std::abs(params.bias);
    const double duration = require_positive("duration", stop - start);
    const double most_cycles = max_pulses_per_array / pieces_per_cycle;
    if (!(std::abs(frequency) * duration <= most_cycles)) {
        throw std::invalid_argument("frequency * duration must be at most " +
                                    show(most_cycles) + " cycles, not " +
                                    show(frequency * duration));
    }
    const double rate = std::min(peak / params.least_threshold(), 1 / params.refractory);
    if (rate * duration > max_pulses_per_array) {
        throw std::invalid_argument("threshold " + show(params.threshold) +
                                    " is too small: it could pass the limit of " +
                                    show(max_pulses_per_array) +
                                    " pulses; use a threshold above " +
                                    show(peak * duration / max_pulses_per_array));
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
