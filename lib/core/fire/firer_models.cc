// SPDX-License-Identifier: GPL-3.0-or-later
// What the firer does for an ASDM and for send-on-delta. An ASDM is otherwise integrated
// like any converter, with the bias and the bounds that emit() turns over.
#include <gnuradio/ifc/kernel/firer.h>

#include "model/root.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! An ASDM is widened when the signal passes this share of its bias.
constexpr double safe_share = 0.9;
constexpr double widest_parameter = 1e90;
constexpr double most_counted = 0x1p40;
} // namespace

bool firer::fire_by_model(double end, const polynomial& x)
{
    if (d_model.model == models::delta) {
        fire_delta(end, x);
        return true;
    }
    if (d_counting) { // the pulse rate is at its highest in silence
        d_v += std::abs(d_model.bias) * d_gain * (end - d_now);
        d_train.first += static_cast<uint64_t>(std::clamp(d_v, 0.0, most_counted));
        d_v -= std::floor(d_v);
        d_now = end;
        return true;
    }
    watch_overload(end - d_now, x);
    return false;
}

size_t firer::run_by_model(const double* from, const double* to, size_t n)
{
    if (d_model.model == models::ifc || d_requested || d_counting || flawed() ||
        !tuned()) {
        return 0;
    }
    return d_model.model == models::delta ? run_delta(from, to, n)
                                          : run_asdm(from, to, n);
}

size_t firer::run_delta(const double* from, const double* to, size_t n)
{
    // It only passes over the periods that stay well within a step of the level.
    constexpr double near = 1 - 1e-6;
    const double level = d_state.level();
    const double up = near * d_model.threshold;
    const double down = -near * d_model.threshold_for(-1);
    const auto within = [=](double x) { return x - level < up && x - level > down; };
    size_t i = 0;
    if (d_levelled && std::abs(level) < 1e6 * std::min(up, -down) && within(from[0])) {
        while (i < n && within(to[i])) {
            i++;
        }
    }
    for (size_t k = 0; k < std::min<size_t>(i, 2) && d_where.streaming; k++) {
        d_allowance =
            std::min(d_allowance, max_pulses_per_sample) + max_pulses_per_sample;
    }
    d_now += static_cast<double>(i);
    return i;
}

size_t firer::run_asdm(const double* from, const double* to, size_t n)
{
    const double safe = safe_share * std::abs(d_model.bias);
    if (d_model.leak != 0 || d_model.refractory != 0 || !(3 * safe * d_gain < d_limit)) {
        return 0;
    }
    size_t i = 0;
    for (; i < n && std::abs(from[i]) < safe && std::abs(to[i]) < safe; i++) {
        const double slope = (to[i] - from[i]) * d_gain;
        for (double u = 0;;) {
            const double polarity = d_model.bias < 0 ? -1 : 1;
            const double rate = (from[i] + d_model.bias) * d_gain + slope * u;
            const double v_end = d_v + (rate + slope * (1 - u) / 2) * (1 - u);
            const double goal = bound(polarity);
            if (polarity * v_end < goal * (1 - tolerance)) {
                d_v = v_end;
                break;
            }
            const double rest = goal - polarity * d_v;
            const double root =
                std::sqrt(larger(rate * rate + 2 * polarity * slope * rest, 0));
            u = std::clamp(u + 2 * rest / (polarity * rate + root), u, 1.0);
            emit(u, polarity);
        }
        d_now += 1;
    }
    return i;
}

void firer::watch_overload(double length, const polynomial& x)
{
    const double bias = std::abs(d_model.bias);
    const double peak =
        std::max({ std::abs(x(0)), std::abs(x(length / 2)), std::abs(x(length)) });
    if (d_widens && peak > safe_share * bias) {
        // A reader applies a change to the whole open interval, so the firer does too.
        const double gain = std::exp2(std::ceil(std::log2(1.5 * peak / bias)));
        const double v = d_v + (gain - 1) * d_model.bias * d_gain * (d_now - d_last);
        train_params wider = d_requested.value_or(d_params);
        wider.threshold *= gain * bias / std::abs(wider.bias);
        wider.bias = gain * d_params.bias;
        // That interval may hold more than the new threshold, and then gets its own.
        train_params first = wider;
        const double held = (d_model.bias < 0 ? -v : v) * d_params.threshold;
        first.threshold = std::max(wider.threshold, 1.5 * held);
        if (gain * bias < widest_parameter && first.threshold < widest_parameter) {
            d_v = v;
            d_requested = first;
            adopt_requested();
            d_requested = first == wider ? std::nullopt : std::optional(wider);
            return;
        }
    }
    if (peak >= bias && !d_overloaded) {
        d_overloaded = true;
        d_where.report(severity::warning,
                       "overload",
                       "the signal reaches " + show(peak) +
                           ", and an ASDM with a bias of " + show(bias) +
                           " stops switching there and loses its detail; raise the bias");
    }
}

void firer::fire_delta(double end, const polynomial& x)
{
    if (!d_levelled) {
        // No time has passed since the start, so no reader has had its mark yet.
        train_params first = d_model;
        const double level = x(0) - d_model.initial;
        first.start_level = std::isfinite(level) ? level : 0;
        for (auto m = d_train.marks.rbegin(); m != d_train.marks.rend(); ++m) {
            if (m->kind != event::change) {
                m->params.start_level = first.start_level;
                break;
            }
        }
        d_state.pass(event::start, first);
        d_levelled = true;
    }
    begin_piece();
    const double length = end - d_now;
    d_allowance = d_where.streaming ? std::min(d_allowance, max_pulses_per_sample) +
                                          max_pulses_per_sample * length
                                    : infinity;

    std::array<double, max_degree + 1> turns{};
    int count = x.degree > 1 ? x.derivative().crossings(0, length, turns.data()) : 0;
    turns[count++] = length;
    follow_level(x, 0, 0);
    for (int i = 0; x.degree > 0 && i < count; i++) {
        follow_level(x, i == 0 ? 0 : turns[i - 1], turns[i]);
    }
    end_piece(end, 0);
}

void firer::follow_level(const polynomial& x, double u, double until)
{
    const double there = x(until);
    for (;;) {
        const double level = d_state.level() + d_drift;
        const double polarity = there < level ? -1 : 1;
        const double usual = polarity * d_model.threshold_for(polarity);
        const double step = usual * d_dice.threshold;
        const double steps = (there - level) / step + tolerance;
        if (!(steps >= 1)) {
            return;
        }
        if (d_counting) {
            d_state.step(polarity, std::floor(steps));
            d_train.first += static_cast<uint64_t>(std::min(steps, most_counted));
            return;
        }
        if (d_allowance < 1) { // the level catches up later
            saturate();
            return;
        }
        const double goal = level + step;
        const double lacking = polarity * (goal - x(u));
        const double beyond = polarity * (there - goal);
        if (lacking > 0 && beyond <= 0) {
            u = until;
        } else if (lacking > 0) {
            const double chord = u + (until - u) * (lacking / (lacking + beyond));
            const auto miss = [&, slope = x.derivative()](double at) {
                return std::pair(polarity * (x(at) - goal), polarity * slope(at));
            };
            const double root =
                x.degree == 1 ? chord : rising_root(miss, u, until, chord);
            u = root >= u ? std::min(root, until) : u;
        }
        d_allowance--;
        d_drift += step - usual;
        d_state.step(polarity);
        emit(u, polarity);
    }
}

} // namespace gr::ifc::kernel
