// SPDX-License-Identifier: GPL-3.0-or-later
#include "bandlimited_reader.h"

#include <gnuradio/ifc/kernel/interruption.h>

#include <cmath>

namespace gr::ifc::kernel {

namespace {
// Windows, in knots. An edge's influence falls by a factor of e every 9 knots.
constexpr size_t window_hop = 160;
constexpr size_t window_margin = 72;
constexpr size_t window_fade = 24;

//! Intervals are gathered up to this many knots, which bounds a window's memory.
constexpr double shortest_equation = 1.0 / 16;
//! Longer intervals, about one Nyquist period, also get guesses.
constexpr double longest_unguessed = 2.2;
//! Longer ones, two cycles of the highest frequency, are reported.
constexpr double longest_trusted = 10;
} // namespace

bandlimited_reader::bandlimited_reader(reading how, const context& where, double start)
    : smooth_reader(how, where, start)
{
    d_pieces.degree = spline_fit::degree;
}

double bandlimited_reader::spacing_for(double samp_rate) const
{
    const double cycle = std::max(samp_rate / d_how.bandwidth, 2.0);
    const double longest = d_where.streaming ? longest_hold_back / 256 : 1e100;
    return d_where.snap(std::min(cycle / spline_fit::knots_per_cycle, longest));
}

void bandlimited_reader::pass_on(size_t from, size_t to)
{
    for (size_t i = from; i < to; i++) {
        take_shaped(held(i), cubic_of(i));
    }
}

void bandlimited_reader::take_shaped(const interval& next, const polynomial& shape)
{
    if (!d_running) {
        d_spacing = spacing_for(d_samp_rate);
        if (d_how.bandwidth > d_samp_rate / 2) {
            d_where.report(severity::warning,
                           "bandwidth",
                           "bandwidth " + show(d_how.bandwidth) +
                               " Hz is above half the sample rate, so " +
                               show(d_samp_rate / 2) + " Hz is used");
        }
    }
    // Behind a bias, recovery is sure while each interval is within the Nyquist period.
    const double trusted =
        d_model.bias != 0 ? spline_fit::knots_per_cycle / 2 : longest_trusted;
    if (next.length() > trusted * d_spacing) {
        report_sparse();
    }
    if (next.length() > spline_fit::longest * d_spacing) {
        end_run();
        push(next.begin, next.end, shape);
        return;
    }
    if (!d_running) {
        d_running = true;
        d_knot = 0;
        d_zero = next.begin;
    }

    const double from = (next.begin - d_zero) / d_spacing;
    const double to = (next.end - d_zero) / d_spacing;
    measure(next, from, to);
    if (to - from > longest_unguessed) {
        guess(next, shape, from, to);
    }
    d_reached = next.end;
    if (to >= window_hop + window_margin) {
        fit(window_hop + window_margin, window_hop);
    }
}

void bandlimited_reader::measure(const interval& next, double from, double to)
{
    if (d_pending.width == 0) {
        d_pending.first = d_knot + static_cast<int64_t>(from);
    }
    const double length = next.length() / d_spacing;
    d_pending.add_mean(
        d_knot, to - next.live / d_spacing, to, next.leak * d_spacing, length);
    d_pending.level += length * next.level;
    d_pending.length += length;
    if (d_pending.length >= shortest_equation) {
        keep_pending();
    }
}

void bandlimited_reader::keep_pending()
{
    if (d_pending.length > 0) {
        const double scale = 1 / d_pending.length;
        for (size_t k = 0; k < d_pending.width; k++) {
            d_pending.terms[k] *= scale;
        }
        d_pending.level *= scale;
        d_equations.push(d_pending);
    }
    std::fill_n(d_pending.terms.begin(), d_pending.width, 0);
    d_pending.width = 0;
    d_pending.level = d_pending.length = 0;
}

void bandlimited_reader::guess(const interval& next,
                               const polynomial& shape,
                               double from,
                               double to)
{
    // No pulse came inside the interval, so the signal strays from the guess by no more
    // than about twice its level.
    const double belief = std::min((to - from) / longest_unguessed - 1, 1.0);
    const double drive = next.level + d_model.bias;
    const double variance = std::max(4 * drive * drive, 1e-300);
    const double threshold =
        std::max(d_model.threshold, std::abs(drive) * leaky_gain(next.leak, next.live));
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
        e.decay = 1 - next.leak * live;
        e.charge = d_model.bias == 0 ? live / threshold : 0; // the fit knows of no bias
        e.opens = low == from;
        d_equations.push(e);
        low = high;
    }
}

void bandlimited_reader::fit(size_t fitted, size_t kept)
{
    checkpoint();
    const size_t before = std::min<size_t>(d_knot, window_margin);
    const int64_t first = d_knot - static_cast<int64_t>(before);
    while (!d_equations.empty() && d_equations[0].first < first) {
        d_equations.drop(1);
    }
    const std::vector<double>& solution =
        d_fit.solve(d_equations, first, before + fitted);
    if (d_fit.starved()) {
        report_sparse();
    }

    // The coefficients that the last piece used stay; the next ones fade to the new fit.
    std::vector<double> c(solution.begin() + before, solution.end());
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
        push(begin,
             std::min(d_zero + static_cast<double>(k + 1) * d_spacing, d_reached),
             x);
    }
    d_fading.assign(c.begin() + kept, c.end());
    d_knot += static_cast<int64_t>(kept);
    d_zero += static_cast<double>(kept) * d_spacing;
}

void bandlimited_reader::end_run()
{
    if (!d_running) {
        return;
    }
    keep_pending();
    const auto spans = static_cast<size_t>((d_reached - d_zero) / d_spacing) + 1;
    fit(spans, spans);
    d_equations.truncate(0);
    d_fading.clear();
    d_running = false;
}

void bandlimited_reader::report_sparse()
{
    if (!d_reported_sparse && d_model.bias != 0) {
        d_where.report(severity::warning,
                       "sparse",
                       "bias " + show(d_model.bias) +
                           " is too small for a bandwidth of " + show(d_how.bandwidth) +
                           " Hz, so the pulses are too sparse in places; it must pass "
                           "the signal's peak by " +
                           show(2 * d_how.bandwidth * d_model.threshold / d_samp_rate) +
                           ". Raise the bias, or lower the threshold or the bandwidth");
    } else if (!d_reported_sparse) {
        d_where.report(
            severity::warning,
            "sparse",
            "the pulses are too sparse in places for a bandwidth of " +
                show(d_how.bandwidth) +
                R"( Hz, and the result there may be no better than "smooth"; lower the )"
                "threshold or the bandwidth");
    }
    d_reported_sparse = true;
}

double bandlimited_reader::hold_back(const train_params& params) const
{
    return smooth_reader::hold_back(params) +
           (window_hop + window_margin) * spacing_for(params.samp_rate);
}

void bandlimited_reader::shift(double items)
{
    smooth_reader::shift(items);
    d_zero -= items;
    d_reached -= items;
}

} // namespace gr::ifc::kernel
