// SPDX-License-Identifier: GPL-3.0-or-later
// The self-ranging firer. Its bias is 8 times its range, and silence makes 1.75 pulses a
// cell. So an interval is from 0.51 to 0.65 of a cell, which is what exact_runs.cc needs.
//
// The range is a power of two, chosen for a window of cells and the one after it. That
// last cell lets a new range begin at the first pulse of the next window.
#include <gnuradio/ifc/kernel/firer.h>

#include "model/vectorized.h"
#include "steady_state.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

constexpr double bias_per_range = 8;
//! In cells. No interval comes near it, but it bounds how long readers wait in silence.
constexpr double steady_max_interval = 16;

constexpr size_t samples_a_window = 64;
//! In a stream, a window of more than one cell spans at most this many items.
constexpr double widest_window = 256;

//! The range narrows at once for a window this far below it, and otherwise after
//! `patience` windows that are all `quiet`.
constexpr double faint = 0x1p-10;
constexpr double quiet = 0x1p-4;
constexpr int patience = 64;

constexpr int phase_bits = 48;
constexpr int64_t phase_unit = int64_t{ 1 } << phase_bits; //!< one threshold

size_t window_for(double grid)
{
    return static_cast<size_t>(
        std::clamp(widest_window / grid, 1.0, double{ samples_a_window }));
}

double power_of_two_from(double x)
{
    int exponent = 0;
    const double fraction = std::frexp(x, &exponent);
    return fraction == 0 ? 0 : std::ldexp(fraction == 0.5 ? 0.5 : 1, exponent);
}

//! The largest of \p n sizes. It is infinite if one is not a number.
double peak_of(const double* levels, size_t n)
{
    // As integers, the bits of sizes are in order, and NaN comes last.
    const int64_t most = vectorized([=] {
        int64_t bits = 0;
        for (size_t i = 0; i < n; i++) {
            const int64_t size = bits_of(levels[i]) & INT64_MAX;
            bits = size > bits ? size : bits;
        }
        return bits;
    });
    return from_bits(std::min(most, bits_of(infinity)));
}

//! The range for a window with this peak.
double next_range(steady_state& s, double peak)
{
    const bool is_quiet = peak < quiet * s.range;
    s.quiet_windows = is_quiet ? s.quiet_windows + 1 : 0;
    s.quiet_peak = is_quiet ? std::max(s.quiet_peak, peak) : 0;
    double range = s.range;
    if (peak > s.range || (peak < faint * s.range && s.range > s.lowest)) {
        range = power_of_two_from(peak);
    } else if (s.quiet_windows >= patience) {
        range = power_of_two_from(s.quiet_peak);
    } else {
        return range;
    }
    s.quiet_windows = 0;
    s.quiet_peak = 0;
    return std::clamp(range, s.lowest, s.highest);
}

} // namespace

double firer::steady_hold_back(double grid)
{
    return static_cast<double>(window_for(grid) + 2) * grid;
}

void firer::restart_steady(event kind, const train_params& settings)
{
    d_steady = std::make_unique<steady_state>();
    steady_state& s = *d_steady;
    s.cells.start = d_now;
    s.window =
        d_where.streaming ? window_for(settings.grid_in_periods()) : samples_a_window;
    s.opening = kind;
    s.lowest = power_of_two_from(1e-99 * std::max(1.0, 1 / settings.grid));
    s.highest =
        std::max(power_of_two_from(1e98 * std::min(1.0, 1 / settings.grid)), s.lowest);

    train_params params = settings;
    params.max_interval = steady_max_interval * settings.grid;
    params.threshold = 1;
    adopt(params);
}

void firer::pause(double noise_floor)
{
    end_segment();
    train_params params = d_params;
    params.grid_phase = 0;
    params.paused = 1;
    params.noise_floor = noise_floor;
    d_train.add_mark(event::start, d_now, params);
    d_train.horizon = d_now;
    d_paused = true;
}

void firer::resume()
{
    train_params settings = d_params;
    settings.threshold = settings.bias = settings.grid_phase = 0;
    restart(event::start, settings);
}

void firer::adopt_range(double range, event kind)
{
    d_steady->range = range;
    train_params params = d_params;
    params.bias = bias_per_range * range;
    params.threshold = params.bias * params.grid / steady_pulses;
    adopt(params);
    d_train.add_mark(kind, d_last, params);
}

void firer::take_cells(const double* levels, const double* ends, size_t n)
{
    steady_state& s = *d_steady;
    piece_queue& cells = s.cells;
    std::array<double, samples_a_window + 1> steps; // NOLINT: filled before it is read
    const double began = d_now;
    const auto ends_from = [&](size_t first, size_t count) {
        if (ends) {
            return ends + first;
        }
        vectorized([room = steps.data(),
                    now = began + static_cast<double>(first),
                    size = static_cast<int>(count)] {
            for (int i = 0; i < size; i++) {
                room[i] = now + (i + 1);
            }
        });
        return static_cast<const double*>(steps.data());
    };
    for (size_t done = 0; done < n;) {
        // A whole window, with the cell after it, is fired where it lies.
        if (cells.empty() && n - done > s.window) {
            fire_window(levels + done, ends_from(done, s.window), s.window + 1);
            done += s.window;
            continue;
        }
        const size_t count = std::min(n - done, s.window + 1 - cells.size());
        cells.coefficients.append(levels + done, count);
        cells.ends.append(ends_from(done, count), count);
        done += count;
        if (cells.size() > s.window) {
            fire_queued_window();
            cells.coefficients.truncate(0);
            cells.ends.truncate(0);
            done--;
        }
    }
    d_now = n == 0 ? began : ends ? ends[n - 1] : began + static_cast<double>(n);
}

void firer::fire_queued_window()
{
    piece_queue& cells = d_steady->cells;
    fire_window(cells.coefficients.begin(), cells.ends.begin(), cells.size());
    cells.drop(std::min(cells.size(), d_steady->window));
}

void firer::fire_window(const double* levels, const double* ends, size_t seen)
{
    steady_state& s = *d_steady;
    double peak = peak_of(levels, seen);
    std::array<double, samples_a_window + 1> cut; // NOLINT: filled before it is read
    if (peak > s.highest) {
        d_where.report(severity::error,
                       "range",
                       "the signal passes " + show(s.highest) +
                           ", the widest range of a steady train, and is cut to that; "
                           "scale it down");
        std::transform(levels, levels + seen, cut.begin(), [&](double level) {
            return std::isnan(level) ? 0 : std::clamp(level, -s.highest, s.highest);
        });
        levels = cut.data();
        peak = peak_of(levels, seen);
    }

    if (s.opening) {
        adopt_range(std::max(power_of_two_from(peak), s.lowest), *s.opening);
        s.opening.reset();
    } else if (const double range = next_range(s, peak); range != s.range) {
        const double rest = static_cast<double>(phase_unit - s.phase) / phase_unit;
        const double time =
            s.cells.start + d_where.snap(rest / ((levels[0] + d_model.bias) * d_gain));
        if (time <= ends[0]) { // only a last part of a cell can be too short
            d_train.push(stamp(time), 1);
            s.cells.start = time;
            s.phase = 0;
            adopt_range(range, event::change);
        }
    }
    if (seen > 0) {
        fire_cells(levels, ends, std::min(seen, s.window));
    }
}

void firer::fire_cells(const double* levels, const double* ends, size_t cells)
{
    steady_state& s = *d_steady;
    const size_t before = d_train.size();
    double* const times = d_train.times.room(2 * cells + 2);
    int8_t* const polarities = d_train.polarities.room(2 * samples_a_window + 2);
    const auto fire_all = [&, levels, ends, times, polarities](auto size) {
        const size_t n = size;
        // NOLINTBEGIN: filled before they are read
        std::array<double, samples_a_window + 1> bounds;
        std::array<double, samples_a_window> rates;
        std::array<double, 2 * samples_a_window> pairs;
        std::array<int64_t, samples_a_window> areas, sums;
        // NOLINTEND
        const double bias = d_model.bias;
        const double gain = d_gain * phase_unit;
        const double rounder = d_where.rounder();
        bounds[0] = s.cells.start;
#pragma omp simd
        for (size_t i = 0; i < n; i++) {
            bounds[i + 1] = ends[i];
            rates[i] = (levels[i] + bias) * gain;
        }
        for (size_t i = 0; i < n; i++) {
            areas[i] = nearest_integer(
                smaller(rates[i] * (bounds[i + 1] - bounds[i]), 2 * phase_unit));
        }
        int64_t sum = s.phase;
#pragma GCC unroll 8
        for (size_t i = 0; i < n; i++) {
            sums[i] = sum;
            sum += areas[i];
        }
        s.phase = sum & (phase_unit - 1);
        // The times of a cell's next two pulses. Those that lie past its end are
        // overwritten.
        for (size_t i = 0; i < n; i++) {
            const double phase =
                from_bits((sums[i] & (phase_unit - 1)) | bits_of(0x1p52)) - 0x1p52;
            const double slowness = 1 / rates[i];
            const double first = (phase_unit - phase) * slowness;
            const double second = (2 * phase_unit - phase) * slowness;
            pairs[2 * i] =
                smaller(bounds[i] + ((first + rounder) - rounder), bounds[i + 1]);
            pairs[2 * i + 1] =
                smaller(bounds[i] + ((second + rounder) - rounder), bounds[i + 1]);
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < n; i++) {
            std::memcpy(
                times + (sums[i] >> phase_bits), &pairs[2 * i], 2 * sizeof(double));
        }
        std::memset(polarities, 1, 2 * samples_a_window + 2);
        return static_cast<size_t>(sum >> phase_bits);
    };
    const size_t count = vectorized([&] {
        return cells == samples_a_window
                   ? fire_all(std::integral_constant<size_t, samples_a_window>())
                   : fire_all(cells);
    });
    d_train.times.commit(count);
    d_train.polarities.commit(count);
    stamp_from(before);
    s.cells.start = ends[cells - 1];
}

} // namespace gr::ifc::kernel
