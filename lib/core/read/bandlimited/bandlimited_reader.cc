// SPDX-License-Identifier: GPL-3.0-or-later
#include "bandlimited_reader.h"
#include "model/ties.h"

#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! Longer intervals, two cycles of the highest frequency, are reported. In knots.
constexpr double longest_trusted = 2 * spline_fit::knots_per_cycle;
} // namespace

bandlimited_reader::bandlimited_reader(reading how, const context& where, double start)
    : smooth_reader(how, where, start),
      d_fit(1, [this](double begin, double end, const polynomial& x) {
          push(begin, end, x);
      })
{
    d_pieces.degree = spline_fit::degree;
}

double bandlimited_reader::spacing_for(double samp_rate) const
{
    return windowed_fit::spacing_for(d_how.bandwidth, samp_rate, d_where);
}

void bandlimited_reader::pass_on(size_t from, size_t to)
{
    const double spacing = spacing_for(d_samp_rate);
    for (size_t i = from; i < to; i++) {
        take_shaped(held(i), cubic_of(i), spacing);
    }
}

void bandlimited_reader::take_shaped(const interval& next,
                                     const polynomial& shape,
                                     double spacing)
{
    // Behind a bias, recovery is sure while each interval is within the Nyquist period.
    // It is left to the fit to judge longer ones, unless the signal nearly cancels the
    // bias.
    const bool stalls = std::abs(next.level - next.rest) < std::abs(d_model.bias) / 3;
    const double trusted = stalls ? spline_fit::knots_per_cycle / 2 : longest_trusted;
    if (exceeds(next.length(), trusted * spacing)) {
        report_sparse();
    } else if (d_model.bias != 0 && !exceeds(d_model.max_interval, next.length())) {
        d_where.report(severity::warning,
                       "max_interval",
                       "an interval is longer than max_interval, " +
                           show(d_model.max_interval / d_samp_rate) +
                           " s, and reads as a pause; for this bandwidth, encode with a "
                           "max_interval of " +
                           show(1 / d_how.bandwidth) + " s or more");
    }
    if (exceeds(next.length(), spline_fit::longest * spacing)) {
        end_run();
        push(next.begin, next.end, shape);
        return;
    }
    if (!d_fit.running()) {
        d_fit.begin(next.begin, d_how.bandwidth, d_samp_rate, d_where);
    }
    d_fit.measure(next, 0);
    d_fit.guess(next, shape, d_model);
    d_fit.advance();
    heed_fit();
}

void bandlimited_reader::end_run()
{
    d_fit.finish(d_fit.reached());
    heed_fit();
}

void bandlimited_reader::heed_fit()
{
    if (d_fit.found().starved || (d_fit.found().stretched && d_model.bias != 0)) {
        report_sparse();
    }
}

void bandlimited_reader::report_sparse()
{
    if (!d_reported_sparse && d_model.bias != 0) {
        d_where.report(severity::warning,
                       "sparse",
                       "bias " + show(std::abs(d_model.bias)) +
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
           windowed_fit::hold_back() * spacing_for(params.samp_rate);
}

void bandlimited_reader::shift(double items)
{
    smooth_reader::shift(items);
    d_fit.shift(items);
}

} // namespace gr::ifc::kernel
