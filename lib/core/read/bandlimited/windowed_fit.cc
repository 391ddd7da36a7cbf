// SPDX-License-Identifier: GPL-3.0-or-later
#include "windowed_fit.h"
#include "model/ties.h"

#include <gnuradio/ifc/kernel/interruption.h>

#include <cmath>

namespace gr::ifc::kernel {

namespace {
// Windows, in knots. In a spline_fit, an edge's influence falls by a factor of e every 9.
constexpr size_t window_hop = 160;
constexpr size_t window_margin = 72;
constexpr size_t window_fade = 24;
//! In a lean_fit it falls the more slowly, the nearer the pulses are to the Nyquist rate.
constexpr size_t widest_margin = 200;
static_assert(2 * widest_margin + window_hop + band_modes::longest + spline_fit::order <
              band_modes::knots);

constexpr double nyquist_knots = spline_fit::knots_per_cycle / 2;
// Densities, in pulses a Nyquist interval.
//! From here on, one converter's pulses need no lean fit.
constexpr double ample_density = 3;
//! Nor do they from here on, if no interval is over the Nyquist period.
constexpr double even_density = 1.75;
//! Below this, they gain nothing by it.
constexpr double hopeless_density = 0.9;
//! Below this, it gets the widest margin.
constexpr double scant_density = 1.6;

//! The lean fit takes over as the square of the fits' difference goes from one of these
//! multiples of its doubt to the other, both summed over this many knots on each side.
constexpr double first_discord = 4;
constexpr double full_discord = 10;
constexpr size_t discord_reach = 8;
//! Within this many knots of a run's ends, no fit is expected to be sure.
constexpr int64_t loose_end = 40;

//! Intervals are gathered up to this many knots, which bounds a window's memory.
constexpr double shortest_equation = 1.0 / 16;
//! Longer intervals, about one Nyquist period, also get guesses.
constexpr double longest_unguessed = 2.2;
} // namespace

windowed_fit::windowed_fit(size_t converters, outlet pieces)
    : d_outlet(std::move(pieces)), d_pending(converters)
{
}

double windowed_fit::spacing_for(double bandwidth, double samp_rate, const context& where)
{
    const double cycle = std::max(samp_rate / bandwidth, 2.0);
    const double longest = where.streaming ? longest_hold_back / 256 : 1e100;
    return where.snap(std::min(cycle / spline_fit::knots_per_cycle, longest));
}

double windowed_fit::hold_back() { return window_hop + widest_margin; }

void windowed_fit::begin(double time,
                         double bandwidth,
                         double samp_rate,
                         const context& where)
{
    if (bandwidth > samp_rate / 2) {
        where.report(severity::warning,
                     "bandwidth",
                     "bandwidth " + show(bandwidth) +
                         " Hz is above half the sample rate, so " + show(samp_rate / 2) +
                         " Hz is used");
    }
    d_spacing = spacing_for(bandwidth, samp_rate, where);
    d_running = true;
    d_knot = 0;
    d_zero = d_reached = time;
}

void windowed_fit::measure(const interval& next, size_t converter)
{
    const double to = knots_to(next.end);
    const double whole = std::floor(to);
    const double length = next.length() / d_spacing;
    const lean_fit::measurement own{ d_knot + static_cast<int64_t>(whole),
                                     to - whole,
                                     next.live / d_spacing,
                                     next.leak * d_spacing,
                                     next.level,
                                     std::max(length, shortest_equation) };
    d_reached = next.end;

    spline_fit::equation& pending = d_pending[converter];
    if (pending.width > 0 &&
        static_cast<double>(own.knot - pending.first) > spline_fit::longest + 1) {
        keep(pending); // its converter has paused
    }
    if (exceeds(length, spline_fit::longest)) {
        d_measurements.push(own);
        return;
    }
    if (pending.width == 0) {
        pending.first = d_knot + static_cast<int64_t>(knots_to(next.begin));
    }
    pending.add_mean(d_knot, to - own.live, to, own.leak, length);
    pending.level += length * next.level;
    pending.length += length;
    if (exceeds(pending.length, shortest_equation)) {
        keep(pending);
        d_measurements.push(own);
    }
}

void windowed_fit::keep(spline_fit::equation& pending)
{
    if (pending.length > 0) {
        const double scale = 1 / pending.length;
        for (size_t k = 0; k < pending.width; k++) {
            pending.terms[k] *= scale;
        }
        pending.level *= scale;
        d_equations.push(pending);
    }
    std::fill_n(pending.terms.begin(), pending.width, 0);
    pending.width = 0;
    pending.level = pending.length = 0;
}

void windowed_fit::guess(const interval& next,
                         const polynomial& shape,
                         const train_params& model)
{
    const double from = knots_to(next.begin);
    const double to = knots_to(next.end);
    if (to - from <= longest_unguessed) {
        return;
    }
    // No pulse came inside the interval, so the signal strays from the guess by no more
    // than about twice its level.
    const double belief = std::min((to - from) / longest_unguessed - 1, 1.0);
    const double drive = next.level - next.rest;
    const double variance = std::max(4 * drive * drive, 1e-300);
    const double threshold = std::max(model.threshold_for(drive),
                                      std::abs(drive) * leaky_gain(next.leak, next.live));
    const double awake = to - next.live / d_spacing;
    for (double low = from; low < to;) {
        const double high = std::min(std::floor(low) + 1, to);
        spline_fit::equation e;
        e.first = d_knot + static_cast<int64_t>(low);
        e.add_mean(d_knot, low, high, 0, 1);
        const double length = (high - low) * d_spacing;
        e.level = shape.shifted((low - from) * d_spacing).integral(length) / length;
        e.length = (high - low) * belief * belief;
        e.confidence = std::max(1 / variance, 1e-300);
        const double live =
            leaky_gain(next.leak, std::max(high - std::max(low, awake), 0.0) * d_spacing);
        e.decay = next.is_point() ? 0 : 1 - next.leak * live;
        // An ASDM has only one threshold at a time.
        e.charge =
            model.model == models::asdm ? 0 : (next.is_point() ? 1 : live) / threshold;
        e.rest = next.rest;
        e.opens = low == from;
        d_equations.push(e);
        low = high;
    }
}

void windowed_fit::advance()
{
    const double to = knots_to(d_reached);
    if (to < window_hop + window_margin) {
        return;
    }
    if (!d_margin) {
        d_margin = lean_margin();
    }
    if (to >= static_cast<double>(window_hop + *d_margin)) {
        fit(window_hop + window_margin, window_hop, *d_margin);
    }
}

size_t windowed_fit::lean_margin()
{
    double count = 0;
    double duration = 0;
    double longest = 0;
    for (const lean_fit::measurement& m : d_measurements) {
        if (m.knot >= d_knot) {
            count += nyquist_knots;
            duration += m.length;
            longest = std::max(longest, m.length);
        }
    }
    const double each = count / duration;
    const double enough = longest <= nyquist_knots ? even_density : ample_density;
    if (!(each < enough) || (d_pending.size() == 1 && each < hopeless_density)) {
        return 0;
    }
    return count / knots_to(d_reached) < scant_density ? widest_margin
                                                       : widest_margin / 2;
}

bool windowed_fit::refine(std::vector<double>& c, size_t kept, size_t margin)
{
    const int64_t first = std::max<int64_t>(d_knot - static_cast<int64_t>(margin), 0);
    const auto* begin =
        std::partition_point(d_measurements.begin(),
                             d_measurements.end(),
                             [&](const auto& m) { return m.knot < first; });
    const size_t count = std::min(c.size(), kept + spline_fit::degree + window_fade);
    if (!d_lean.solve(begin, d_measurements.end(), first, d_knot, count)) {
        return false;
    }
    std::vector<double> steps(count);
    std::vector<double> moved(c.begin(), c.begin() + count);
    for (size_t k = 0; k < count; k++) {
        steps[k] = d_lean.coefficient(k) - c[k];
    }
    for (size_t k = 0; k < count; k++) {
        double discord = 0;
        double doubt = 0;
        for (size_t i = k - std::min(k, discord_reach);
             i < std::min(k + discord_reach + 1, count);
             i++) {
            discord += steps[i] * steps[i];
            doubt += d_lean.doubt(i);
        }
        if (discord > first_discord * doubt) {
            const double share =
                (discord / doubt - first_discord) / (full_discord - first_discord);
            moved[k] += std::min(share, 1.0) * steps[k];
        }
    }
    if (d_fit.would_fire(moved, d_knot)) {
        return false;
    }
    std::copy(moved.begin(), moved.end(), c.begin());
    return true;
}

void windowed_fit::judge(size_t kept, bool refined)
{
    const int64_t last = d_knot + static_cast<int64_t>(knots_to(d_reached));
    const auto is_unsure = [&](int64_t knot) {
        return knot >= loose_end && knot + loose_end <= last &&
               d_lean.is_unsure(knot - d_knot + spline_fit::degree / 2);
    };
    const int64_t end = d_knot + static_cast<int64_t>(kept);
    for (int64_t knot = d_knot; refined && knot < end; knot++) {
        d_found.unsure |= is_unsure(knot);
    }
    double count = 0;
    for (const lean_fit::measurement& m : d_measurements) {
        count += m.knot >= d_knot ? nyquist_knots : 0;
        d_found.stretched |= m.length > nyquist_knots && m.knot >= d_knot &&
                             m.knot < end && (!refined || is_unsure(m.knot));
    }
    d_found.starved |=
        d_pending.size() == 1 ? d_fit.starved() : count < knots_to(d_reached);
}

void windowed_fit::fit(size_t fitted, size_t kept, size_t margin)
{
    checkpoint();
    const size_t before = std::min<size_t>(d_knot, window_margin);
    const int64_t first = d_knot - static_cast<int64_t>(before);
    while (!d_equations.empty() && d_equations[0].first < first) {
        d_equations.drop(1);
    }
    while (!d_measurements.empty() &&
           d_measurements[0].knot + int64_t{ widest_margin } < d_knot) {
        d_measurements.drop(1);
    }
    const std::vector<double>& solution =
        d_fit.solve(d_equations, first, before + fitted);
    std::vector<double> c(solution.begin() + before, solution.end());
    judge(kept, margin > 0 && refine(c, kept, margin));
    d_margin.reset();

    // The coefficients that the last piece used stay; the next ones fade to the new fit.
    for (size_t k = 0;
         k < std::min({ c.size(), d_fading.size(), spline_fit::degree + window_fade });
         k++) {
        const double w = std::max(static_cast<double>(k) - spline_fit::degree + 1, 0.0) /
                         (window_fade + 1);
        c[k] = d_fading[k] + w * w * (3 - 2 * w) * (c[k] - d_fading[k]);
    }
    for (size_t k = 0; k < kept; k++) {
        polynomial x = spline_fit::span(&c[k]);
        double scale = 1;
        for (double& coefficient : x.c) {
            coefficient *= scale;
            scale /= d_spacing;
        }
        const double begin = d_zero + static_cast<double>(k) * d_spacing;
        d_outlet(begin,
                 std::min(d_zero + static_cast<double>(k + 1) * d_spacing, d_reached),
                 x);
    }
    d_fading.assign(c.begin() + kept, c.end());
    d_knot += static_cast<int64_t>(kept);
    d_zero += static_cast<double>(kept) * d_spacing;
}

void windowed_fit::finish(double time)
{
    if (!d_running) {
        return;
    }
    for (spline_fit::equation& pending : d_pending) {
        keep(pending);
    }
    d_reached = time;
    const auto spans = static_cast<size_t>(knots_to(time)) + 1;
    fit(spans, spans, lean_margin());
    d_equations.truncate(0);
    d_measurements.truncate(0);
    d_fading.clear();
    d_running = false;
}

void windowed_fit::shift(double items)
{
    d_zero -= items;
    d_reached -= items;
}

} // namespace gr::ifc::kernel
