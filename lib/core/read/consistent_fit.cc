// SPDX-License-Identifier: GPL-3.0-or-later
#include "consistent_fit.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

// These were chosen on ECGs, tones, steps, bursts and noise. None has a unit.
constexpr int consistent_passes = 6;
constexpr int trial_passes = 2;
//! By how much jitter must lower the misfit of each pulse, to be believed.
constexpr double jitter_odds = 0.3;
//! In a long interval, each step is this many times as far from the end as the last.
constexpr double step_growth = 1.6;
//! Steps are at least this share of their interval, which bounds their number.
constexpr double least_step = 1.0 / 256;
//! How fast the time in which the signal may change grows, away from a short interval.
constexpr double span_growth = 0.25;
//! The roughness of the first pass, against one that changes the level in each interval.
constexpr double first_roughness = 30;
//! How much of the signal's change is a random walk, and not a bend.
constexpr double walk_share = 0.01;
//! Roughness is judged over about this many degrees of freedom to each side.
constexpr double roughness_reach = 3;
//! The most that a pass changes it by, and that all do. More would cost all precision.
constexpr double most_adaption = 30;
constexpr double widest_adaption = 1e7;
//! The least jitter of the first pass, as a share of a short interval.
constexpr double least_jitter = 0.003;
//! Bounds on the variance of a wall's measurement, in the square of the walls' distance.
constexpr double firmest_wall = 1e-4;
constexpr double loosest_wall = 1e4;
//! A delta train's interval that is this much longer than its neighbours is half held.
constexpr double flat_ratio = 8;
//! No piece strays further from "hold" than this many times its interval's area.
constexpr double widest_stray = 2;

double squared(double x) { return x * x; }

//! What a pulse says that the integrator gained.
double area_of(const interval& in)
{
    return (in.level - in.rest) * (in.is_point() ? 1 : leaky_gain(in.leak, in.live));
}

//! The mean and the variance of a standard normal variable between two bounds.
std::pair<double, double> truncated(double low, double high)
{
    if (low + high < 0) {
        const auto [mean, variance] = truncated(-high, -low);
        return { -mean, variance };
    }
    if (low < -5) {
        return { 0, 1 };
    }
    if (low > 20 || high - low < 1e-3) {
        const double width = std::min(high - low, 2 / std::abs(low));
        return { low + width / 2, width * width / 12 };
    }
    const double mass =
        (std::erfc(low * M_SQRT1_2) - std::erfc(high * M_SQRT1_2)) * std::sqrt(M_PI / 2);
    const double left = std::exp(-low * low / 2) / mass;
    const double right = std::exp(-high * high / 2) / mass;
    const double mean = left - right;
    return { mean, std::clamp(1 + low * left - high * right - mean * mean, 1e-12, 1.0) };
}

//! Two guesses at the variance of the times: next to none, and all that makes the calmer
//! intervals ragged.
std::pair<double, double> first_jitters(const std::vector<consistent_fit::evidence>& run)
{
    const auto length = [&](size_t i) { return run[i].says.length(); };
    std::vector<double> bends;
    std::vector<double> lengths;
    for (size_t i = 2; i < run.size(); i++) {
        bends.push_back(squared(length(i) - 2 * length(i - 1) + length(i - 2)) / 20);
        lengths.push_back(length(i));
    }
    const auto quartile = [](std::vector<double>& of) {
        const auto at = of.begin() + static_cast<ptrdiff_t>(of.size() / 4);
        std::nth_element(of.begin(), at, of.end());
        return of.empty() ? 0 : *at;
    };
    const double ragged = 4 * quartile(bends) - squared(run[0].clock);
    const double brief = quartile(lengths);
    return { squared(least_jitter * brief), ragged < squared(brief / 3) ? ragged : 0 };
}

} // namespace

consistent_fit::node&
consistent_fit::add_step(const evidence& own, size_t owner, double time, double span)
{
    const interval& in = own.says;
    const double begin = d_nodes.empty() ? time : d_nodes.back().time;
    node& n = d_nodes.emplace_back();
    n.time = time;
    n.owner = owner;
    const double h = n.length = (time - begin) / d_unit;
    n.decay = n.adapted = n.trust = 1;
    n.rest = in.rest / d_volt;
    n.hold = (in.is_point() ? in.rest : in.level) / d_volt;
    n.size = std::max(std::abs(area_of(in)), std::min(own.below, own.above)) * scale(in);
    n.seen = in.is_point() ? 1 : 0;
    n.variance = infinity;
    double f = 0; // the share of the bending that reaches v
    if (!in.is_point() && in.end - (begin + time) / 2 < in.live) {
        const double z = in.leak * d_unit * h;
        const double first = leaky_gain(z, 1);
        const double second = z < 1e-3 ? 0.5 - z / 6 + z * z / 24 : (1 - first) / z;
        n.decay = 1 - z * first;
        n.gain = h * first;
        n.lever = h * h * second;
        f = z < 1e-2 ? 1 - z / 4 : 6 * (0.5 - second) / z;
    }

    const double s = span / d_unit;
    n.roughness = n.usual =
        first_roughness * n.size * n.size *
        (in.is_point() ? squared(std::max(span / in.length(), 1.0)) / std::sqrt(s)
                       : 1 / (s * s));
    const double w = walk_share * s * s;
    const double h2 = h * h;
    const double h3 = h2 * h;
    const double vx = f * (h2 * h2 / 8 + w * h2 / 2);
    n.bending = { vector{ f * f * (h3 * h2 / 20 + w * h3 / 3), vx, f * h3 / 6 },
                  vector{ vx, h3 / 3 + w * h, h2 / 2 },
                  vector{ f * h3 / 6, h2 / 2, h } };
    return n;
}

void consistent_fit::add_pulse(node& n, const evidence& own, const interval& after) const
{
    const interval& in = own.says;
    const auto rate = [](const interval& of) {
        return std::abs(of.level - of.rest) / (of.is_point() ? of.length() : 1);
    };
    n.pulse = true;
    n.slope = std::sqrt(rate(in)) * std::sqrt(rate(after)) * scale(in) * d_unit;
    if (in.is_point()) {
        n.value = in.level / d_volt;
        n.jump = after.is_point() && &after != &in ? (after.rest - in.level) / d_volt : 0;
    } else {
        n.value = n.reset = area_of(in) * scale(in);
        n.turn = (after.rest - in.rest) / d_volt;
    }
    if (in.leak == 0 &&
        std::abs(area_of(in)) >
            1.5 * std::max(own.above,
                           own.below)) { // several pulses' dead times may be hidden in it
        n.slope *= 1 + own.refractory * rate(in) / own.above;
    }
    n.tick = squared(own.clock / d_unit) / 12;
    n.rounding = n.slope * n.slope * n.tick;
    if (own.below > 0 && own.refractory == 0) {
        // Where pulses share ticks, their count is never off by more than one.
        n.rounding = std::min(n.rounding, squared(own.above * scale(in)) / 12);
    }
    n.rounding += 1e-16 * n.size * n.size;
}

void consistent_fit::add_interval(const std::vector<evidence>& run, size_t i)
{
    const evidence& own = run[i];
    const interval& in = own.says;
    const interval& before = run[i - std::min<size_t>(i, 1)].says;
    const interval& after = run[std::min(i + 1, run.size() - 1)].says;
    const double area = area_of(in);
    const double length = in.length();
    const double awake = in.begin + d_where.snap(in.is_point() ? 0 : length - in.live);
    const double least = std::max(least_step * length, own.clock);
    const double left = std::max(before.length(), least);
    const double right = std::max(after.length(), least);
    const size_t first = d_nodes.size();
    const auto add = [&](double time) -> node& {
        const double middle = (d_nodes.back().time + time) / 2;
        return add_step(own,
                        i,
                        time,
                        std::min({ std::max(length, own.clock),
                                   left + span_growth * (middle - in.begin),
                                   right + span_growth * (in.end - middle) }));
    };
    if (awake - in.begin > 1e-6 * length && awake < in.end) {
        add(awake);
    }

    const bool walled =
        own.below > 0 && area < 1.5 * own.above && -area < 1.5 * own.below;
    const auto wall = [&](double time) {
        if (walled && time > d_nodes.back().time && time < in.end) {
            node& n = add(time);
            const double base = in.is_point() ? n.rest : 0;
            n.low = base + std::min(-own.below, area) * scale(in);
            n.high = base + std::max(own.above, area) * scale(in);
            n.value = in.is_point() ? base
                                    : (in.level - in.rest) * scale(in) *
                                          leaky_gain(in.leak, time - awake);
            n.variance = squared(n.high - n.low) / 2;
        }
    };
    const double half = (in.end - awake) / 2;
    const auto steps_from = [half](double near) {
        return near * 1.5 < half
                   ? static_cast<int>(
                         std::ceil(std::log(half / (near * 1.5)) / std::log(step_growth)))
                   : 0;
    };
    for (int k = 0, steps = steps_from(left); k < steps; k++) {
        wall(awake + d_where.snap(left * std::pow(step_growth, k)));
    }
    if (2 * half > 1.5 * std::min(left, right) || (area < 0) != (area_of(before) < 0)) {
        wall(awake + d_where.snap(half));
    }
    for (int k = steps_from(right); k-- > 0;) {
        wall(in.end - d_where.snap(right * std::pow(step_growth, k)));
    }
    add_pulse(add(in.end), own, after);

    if (in.is_point()) {
        // Between two edges nothing tells where the signal stopped.
        const double edges = (i > 0 && before.level != in.rest ? least : left) / length *
                             (d_nodes.back().jump != 0 ? least : right) / length;
        for (size_t k = first; k < d_nodes.size(); k++) {
            d_nodes[k].trust = 1 / (1 + 1 / (edges * flat_ratio * flat_ratio));
        }
    }
}

double consistent_fit::filter()
{
    double misfit = 0;
    const node& second = d_nodes[1];
    const double vague = 400 * second.roughness * second.bending[1][1];
    vector a = { 0, second.hold, 0 };
    matrix p = { vector{ d_nodes[0].rounding, 0, 0 },
                 vector{ 0, second.seen == 1 ? vague / 100 : vague, 0 },
                 vector{ 0, 0, vague / squared(second.length) } };
    for (node& n : d_nodes) {
        const auto carry = [&n](const vector& x) {
            return vector{ n.decay * x[0] + n.gain * x[1] + n.lever * x[2],
                           x[1] + n.length * x[2],
                           x[2] };
        };
        a = carry(a);
        a[0] -= n.gain * n.rest;
        const matrix half = { carry(p[0]), carry(p[1]), carry(p[2]) };
        for (size_t i = 0; i < 3; i++) {
            p[i] = carry({ half[0][i], half[1][i], half[2][i] });
        }
        for (size_t i = 0; i < 3; i++) {
            for (size_t j = 0; j <= i; j++) {
                p[i][j] = p[j][i] = p[j][i] + n.roughness * n.bending[i][j];
            }
        }
        n.state = a;
        n.covariance = p;
        if (n.pulse) {
            n.variance = n.rounding + d_jitter * n.slope * n.slope;
        }
        const vector column = p[n.seen];
        const double weight = 1 / (column[n.seen] + n.variance);
        const double miss = n.value - a[n.seen];
        misfit += n.pulse ? miss * miss * weight - std::log(weight) : 0;
        for (size_t i = 0; i < 3; i++) {
            a[i] += column[i] * weight * miss;
            for (size_t j = 0; j < 3; j++) {
                p[i][j] -= column[i] * column[j] * weight;
            }
        }
        a[0] -= n.reset;
        a[1] += n.jump;
        p[0][0] += n.turn * n.turn * (n.tick + d_jitter);
    }
    return misfit;
}

void consistent_fit::move_wall(node& n, double surprise, double precision)
{
    // What all else says of this place, and what the walls make of that.
    const double range = squared(n.high - n.low);
    const double mean = n.value - surprise / precision;
    const double variance = std::max(1 / precision - n.variance, 1e-6 * range);
    const double sigma = std::sqrt(variance);
    const auto [shift, share] =
        truncated((n.low - mean) / sigma, (n.high - mean) / sigma);
    n.variance = 1 / std::clamp((1 / share - 1) / variance,
                                1 / (loosest_wall * range),
                                1 / (firmest_wall * range));
    n.value = mean + shift * sigma * (1 + n.variance / variance);
}

void consistent_fit::smooth()
{
    // The adjoint r of the state, and its covariance m, as Durbin and Koopman have them.
    vector r{};
    matrix m{};
    const auto dot = [](const vector& x, const vector& y) {
        return x[0] * y[0] + x[1] * y[1] + x[2] * y[2];
    };
    double jitter_found = 0;
    double jitter_freedom = 0;
    for (size_t k = d_nodes.size(); k-- > 0;) {
        node& n = d_nodes[k];
        const size_t j = n.seen;
        const vector& column = n.covariance[j];
        const double weight = 1 / (column[j] + n.variance);
        const vector gain = { column[0] * weight,
                              column[1] * weight,
                              column[2] * weight };
        const vector mixed = { dot(m[0], gain), dot(m[1], gain), dot(m[2], gain) };
        const double surprise = (n.value - n.state[j]) * weight - dot(gain, r);
        const double precision = weight + dot(gain, mixed);
        const double carried = n.turn * n.turn;
        jitter_found += carried * r[0] * r[0];
        jitter_freedom += carried * m[0][0];
        r[j] += surprise;
        for (size_t i = 0; i < 3; i++) {
            m[i][j] -= mixed[i];
            m[j][i] -= mixed[i];
        }
        m[j][j] += precision;

        n.found = n.freedom = 0;
        for (size_t i = 0; i < 3; i++) {
            n.state[i] += dot(n.covariance[i], r);
            n.found += n.roughness * r[i] * dot(n.bending[i], r);
            n.freedom += n.roughness * dot(n.bending[i], m[i]);
        }
        if (n.pulse) {
            jitter_found += squared(n.slope * surprise);
            jitter_freedom += n.slope * n.slope * precision;
        } else if (n.high > n.low) {
            move_wall(n, surprise, precision);
        }

        const auto back = [&n](const vector& x) {
            return vector{ n.decay * x[0],
                           n.gain * x[0] + x[1],
                           n.lever * x[0] + n.length * x[1] + x[2] };
        };
        r = back(r);
        const matrix half = { back(m[0]), back(m[1]), back(m[2]) };
        for (size_t i = 0; i < 3; i++) {
            m[i] = back({ half[0][i], half[1][i], half[2][i] });
        }
    }
    if (jitter_freedom > 0) {
        d_jitter *= std::clamp(jitter_found / jitter_freedom, 1e-4, most_adaption);
    }
}

void consistent_fit::adapt()
{
    // At the likeliest roughness, the bending that is found equals its degrees of
    // freedom.
    double found = 0;
    double freedom = 0;
    const auto take = [&](const node& n) {
        const double fading = 1 / (1 + std::max(n.freedom, 0.0) / roughness_reach);
        found = found * fading + n.found;
        freedom = freedom * fading + n.freedom;
    };
    for (node& n : d_nodes) {
        take(n);
        n.found_before = found - n.found;
        n.freedom_before = freedom - n.freedom;
    }
    found = freedom = 0;
    for (auto n = d_nodes.rbegin(); n != d_nodes.rend(); ++n) {
        take(*n);
        const double ratio = (found + n->found_before) / (freedom + n->freedom_before);
        if (ratio >= 0) {
            const double step = std::clamp(ratio, 1 / most_adaption, most_adaption);
            n->adapted = std::clamp(n->adapted * step * std::sqrt(std::sqrt(step)),
                                    1 / widest_adaption,
                                    widest_adaption);
            n->roughness = n->usual * n->adapted;
        }
    }
}

void consistent_fit::solve(const std::vector<evidence>& run)
{
    const interval& first = run.front().says;
    d_unit = (run.back().says.end - first.begin) / static_cast<double>(run.size());
    d_volt = 1e-300;
    for (const evidence& e : run) {
        d_volt = std::max(d_volt, std::abs(e.says.level - e.says.rest));
    }
    d_nodes.clear();
    add_step(run.front(), 0, first.begin, d_unit);
    for (size_t i = 0; i < run.size(); i++) {
        add_interval(run, i);
        d_nodes[0].rounding = i == 0 ? d_nodes.back().rounding : d_nodes[0].rounding;
    }
    // A signal that is mostly flat between edges is so in its other long intervals too.
    double trusted = 0;
    for (const node& n : d_nodes) {
        trusted += n.trust * n.length / static_cast<double>(run.size());
    }
    for (node& n : d_nodes) {
        const bool is_long = run[n.owner].says.length() > d_unit;
        n.trust *= is_long ? std::min(squared(2 * trusted), 1.0) : 1;
    }
    // A rough signal and jitter look alike, so the likelier of the two goes on.
    const auto [calm, ragged] = first_jitters(run);
    const auto begin = [this](double jitter, bool held) {
        d_jitter = jitter / squared(d_unit);
        for (int pass = 0; pass < trial_passes; pass++) {
            d_jitter = held ? jitter / squared(d_unit) : d_jitter;
            filter();
            smooth();
            adapt();
        }
        return filter();
    };
    const bool may_jitter = ragged > 4 * calm;
    std::vector<node> other = may_jitter ? d_nodes : std::vector<node>();
    const double misfit = begin(calm, false);
    if (const double jitter = d_jitter; may_jitter) {
        d_nodes.swap(other);
        if (!(begin(ragged, true) <
              misfit - jitter_odds * static_cast<double>(run.size()))) {
            d_nodes.swap(other);
            d_jitter = jitter;
        }
    }
    for (int pass = trial_passes; pass < consistent_passes; pass++) {
        if (pass > trial_passes) {
            adapt();
            filter();
        }
        smooth();
    }
}

polynomial consistent_fit::piece(size_t k) const
{
    // Against the share of the step: the cubic with the signal and the slope at both
    // ends, and a bulge that gives it the integrator's gain.
    const node& n = d_nodes[k];
    const node& last = d_nodes[k - 1];
    const double from = last.state[1] + last.jump;
    const double rise = n.state[1] - from;
    const double early = last.state[2] * n.length;
    const double late = n.state[2] * n.length;
    polynomial x{
        4, { from - n.hold, early, 3 * rise - 2 * early - late, early + late - 2 * rise }
    };
    if (n.gain > 0 && n.decay > 0.1 && last.turn == 0) {
        const double z = -std::log(n.decay);
        const double gained = n.state[0] - n.decay * (last.state[0] - last.reset) -
                              n.gain * (n.hold - n.rest);
        const double bulge = (gained / n.length - x.integrate(0, z, 1)) /
                             polynomial{ 4, { 0, 0, 1, -2, 1 } }.integrate(0, z, 1);
        x.c[2] += bulge;
        x.c[3] -= 2 * bulge;
        x.c[4] = bulge;
    }

    const double stray =
        std::sqrt((squared(x(0.11)) + squared(x(0.5)) + squared(x(0.89))) / 3) *
        (n.seen == 1  ? 1
         : n.gain > 0 ? n.gain
                      : n.length);
    double scale =
        d_volt * n.trust * std::min(squared(widest_stray * n.size / stray), 1.0);
    double sum = stray;
    for (int i = 0; i <= x.degree; i++) {
        sum += x.c[i] *= scale;
        scale /= n.length * d_unit;
    }
    x = std::isfinite(sum) ? x : polynomial{ 0, { 0 } };
    x.c[0] += n.hold * d_volt;
    return x;
}

} // namespace gr::ifc::kernel
