// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/encoder.h>
#include <gnuradio/ifc/kernel/interruption.h>

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace gr::ifc::kernel {

//! The integral of the square over \p n periods: held at each of n + 1 \p points but the
//! first, or on the lines between them.
static double energy_of(const double* points, size_t n, bool held)
{
    if (held) {
        return sum_of(n, [=](size_t i) { return points[i + 1] * points[i + 1]; });
    }
    // On a line it is (from^2 + from to + to^2) / 3, and inner points end two lines.
    const double inner =
        sum_of(n, [=](size_t i) { return points[i] * (2 * points[i] + points[i + 1]); });
    return (inner - points[0] * points[0] + points[n] * points[n]) / 3;
}

interpolation parse_interpolation(const std::string& name)
{
    if (name == "linear") {
        return interpolation::linear;
    }
    if (name == "hold") {
        return interpolation::hold;
    }
    if (name == "bandlimited") {
        return interpolation::bandlimited;
    }
    throw std::invalid_argument(
        R"(interpolation must be "linear", "hold" or "bandlimited", not ")" + name + '"');
}

void check_interpolation(interpolation between, const train_params& params)
{
    if (params.self_ranging() && between != interpolation::hold) {
        const std::string name =
            between == interpolation::linear ? "linear" : "bandlimited";
        throw std::invalid_argument(
            "interpolation \"" + name +
            "\" needs a threshold: without one the converter is steady, "
            "and holds its samples; give a threshold, or leave interpolation out");
    }
}

encoder::encoder(const train_params& params,
                 interpolation between,
                 const context& where,
                 const flaws& wanted)
    : d_between(between),
      d_where(where),
      d_firer(reading{}, where, where.start()),
      d_item(where.first_item)
{
    d_firer.spoil(wanted);
    if (wanted.any()) { // it would blame the threshold
        d_watch.dismiss();
    }
    d_firer.restart(event::start, with_grid(params));
}

train_params encoder::with_grid(train_params params) const
{
    params.grid = d_between == interpolation::hold || params.self_ranging()
                      ? 1 / params.samp_rate
                      : 0;
    params.grid_phase = 0;
    return params;
}

void encoder::request(const train_params& params)
{
    if (params.self_ranging() != d_firer.self_ranging()) {
        restart(event::start, params);
    } else {
        d_firer.request(with_grid(params));
    }
}

void encoder::fire_points(const double* points, size_t n)
{
    if (d_between == interpolation::bandlimited && params().grid == 0) {
        d_curve.take(points + 1, n);
        fire_curves();
        return;
    }
    const bool held = params().grid > 0;
    const bool watched = !d_fresh && d_watch.attends(d_firer);
    if (held) {
        d_firer.fire_held(points + 1, n);
    } else {
        d_firer.fire_ramps(points, d_fresh ? 0 : n);
    }
    if (watched) {
        d_watch.after(d_firer, n, energy_of(points, n, held), d_where);
    }
}

void encoder::fire_curves()
{
    const size_t n = d_curve.ready();
    constexpr size_t order = interpolator::degree + 1;
    piece_queue& curves = d_curves;
    curves.degree = interpolator::degree;
    curves.start = d_firer.now();
    double* const c = curves.coefficients.room(n * order);
    d_curve.next(c, n);
    curves.coefficients.commit(n * order);
    for (size_t i = 0; i < n; i++) {
        curves.ends.push(curves.start + static_cast<double>(i + 1));
    }
    // The watch judges by "hold". Behind a bias, "bandlimited" needs far fewer pulses.
    const bool watched = n > 0 && params().bias == 0 && d_watch.attends(d_firer);
    const double energy =
        sum_of(watched ? n : 0, [=](size_t i) { return c[i * order] * c[i * order]; });
    d_firer.fire(curves, curves.horizon(), SIZE_MAX / 2);
    if (watched) {
        d_watch.after(d_firer, n, energy, d_where);
    }
}

template <class T>
void encoder::encode(const T* samples, size_t n, std::ptrdiff_t stride)
{
    if (n > 0 && d_firer.paused()) {
        d_firer.resume();
    }
    constexpr size_t chunk = 512;
    std::array<double, chunk + 1> points; // NOLINT: filled before it is read
    for (size_t turn = 1; n > 0; turn++) {
        checkpoint(turn * chunk);
        const size_t count = d_fresh ? 1 : std::min(n, chunk);
        points[0] = d_previous;
        int32_t bad = 0;
        with_stride(stride,
                    [&bad, samples, copy = &points[1], size = static_cast<int>(count)](
                        auto step) {
                        int32_t found = 0;
                        for (int i = 0; i < size; i++) {
                            const T x = samples[i * step];
                            copy[i] = x;
                            found |= std::abs(x) <= std::numeric_limits<T>::max() ? 0 : 1;
                        }
                        bad = found;
                    });
        samples += static_cast<std::ptrdiff_t>(count) * stride;
        for (size_t i = 0; bad > 0 && i < count; i++) {
            if (!std::isfinite(points[i + 1])) {
                d_where.report(severity::error,
                               "finite",
                               "the sample at index " + std::to_string(d_item + i) +
                                   " is " + show(points[i + 1]) +
                                   "; samples must be finite, and in a stream NaN and "
                                   "infinity count as 0");
                points[i + 1] = 0;
            }
        }

        fire_points(points.data(), count);
        d_fresh = false;
        d_previous = points[count];
        d_item += static_cast<int64_t>(count);
        n -= count;

        if (const double items = d_where.rebase(d_firer.now()); items > 0) {
            d_firer.shift(items);
        }
    }
    d_firer.publish();
}

template void encoder::encode(const float*, size_t, std::ptrdiff_t);
template void encoder::encode(const double*, size_t, std::ptrdiff_t);

void encoder::pause(size_t n, double noise_floor)
{
    if (!d_firer.paused()) {
        finish_sample();
        d_firer.pause(noise_floor);
        d_fresh = true;
    }
    d_item += static_cast<int64_t>(n);
    d_firer.skip(next_time());
    if (const double items = d_where.rebase(d_firer.now()); items > 0) {
        d_firer.shift(items);
    }
    d_firer.publish();
}

void encoder::finish_sample()
{
    d_curve.finish();
    if (d_curve.ready() > 0) {
        fire_curves();
        return;
    }
    // Without it, a reader would take the lack of pulses for a signal of minus the bias.
    if (!d_fresh && (d_firer.self_ranging() || params().bias != 0 ||
                     params().model == models::delta)) {
        d_firer.fire(next_time(), d_previous);
    }
}

void encoder::restart(event kind, const train_params& params)
{
    finish_sample();
    // A pulse rounded up to the next item would get the time after the gap.
    d_firer.end_segment();
    d_firer.skip(next_time());
    d_firer.restart(kind, with_grid(params));
    d_fresh = true;
}

void encoder::close()
{
    finish_sample();
    d_firer.skip(next_time());
    d_firer.close();
    d_watch.judge(d_firer, d_where);
}

} // namespace gr::ifc::kernel
