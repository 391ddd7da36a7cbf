// SPDX-License-Identifier: GPL-3.0-or-later
// Least squares, with priors whose strength follows the noise that the fit leaves: a
// penalty on energy above the band, one on more bending than the signal shows elsewhere,
// and guesses at the inside of long intervals. Starting from strong priors and relaxing
// them only while the misfit keeps falling gives exact data all their digits, and noisy
// or sparse data a bounded result. A last pass carries the signal over long intervals by
// linear prediction.
#include "spline_fit.h"
#include "model/vectorized.h"
#include "predictor.h"

#include <cmath>
#include <numeric>

namespace gr::ifc::kernel {

namespace {

constexpr size_t spline_order = spline_fit::order;
using span_basis = std::array<std::array<double, spline_order>, spline_order>;

//! basis[p][i] is the coefficient of u^p in the i-th B-spline that covers a span.
constexpr span_basis basis = [] {
    span_basis b{};
    b[0][0] = 1;
    for (size_t d = 1; d < spline_order; d++) { // de Boor's recurrence on whole knots
        span_basis next{};
        for (size_t i = 0; i < d; i++) {
            for (size_t p = 0; p < d; p++) {
                const double share = b[p][i] / static_cast<double>(d);
                next[p][i] += static_cast<double>(i + 1) * share;
                next[p + 1][i] -= share;
                next[p][i + 1] += static_cast<double>(d - i - 1) * share;
                next[p + 1][i + 1] += share;
            }
        }
        b = next;
    }
    return b;
}();

//! Gauss-Legendre on [0, 1], exact to the spline's degree.
constexpr std::array<double, 5> gauss_nodes = {
    0.046910077030668004, 0.23076534494715845, 0.5, 0.76923465505284155, 0.953089922969332
};
constexpr std::array<double, 5> gauss_weights = { 0.11846344252809454,
                                                  0.23931433524968324,
                                                  0.28444444444444444,
                                                  0.23931433524968324,
                                                  0.11846344252809454 };

static_assert(sizeof spline_fit::equation::terms <= band_matrix::widest * sizeof(double));

constexpr size_t penalty_order = 12;

//! The filter whose gain is a Chebyshev polynomial: at most 1 in the band, and soaring
//! above.
const std::array<double, penalty_order + 1>& penalty_taps()
{
    static const auto taps = [] {
        const double edge = std::sin(M_PI / spline_fit::knots_per_cycle);
        std::array<double, penalty_order + 1> h{ 0.5 / std::pow(edge, penalty_order) };
        for (size_t pair = 0; pair < penalty_order / 2; pair++) {
            const double zero =
                edge * std::cos(M_PI * (static_cast<double>(pair) + 0.5) / penalty_order);
            const double middle = 4 * zero * zero - 2;
            for (size_t k = penalty_order; k >= 1; k--) {
                h[k] += middle * h[k - 1] + (k >= 2 ? h[k - 2] : 0);
            }
        }
        return h;
    }();
    return taps;
}

//! The penalty's weight is about the relative error that it causes in the band. At its
//! most, the response is down by half at 1.25 times the bandwidth.
constexpr double most_penalty = 1e-6;
constexpr double least_penalty = 1e-11;
constexpr double penalty_per_noise = 3;
//! Of the penalty's weight, on every coefficient, so that the system is never singular.
constexpr double ridge = 0.02;
//! The noise that the first pass assumes, as a share of the signal's power: with
//! measurements to spare, with just enough, and with too few.
constexpr double first_noise = 1e-2;
constexpr double lean_noise = 0.1;
constexpr double starved_noise = 10;
//! Data that leave less than this share of their power are clean.
constexpr double clean_noise = 1e-6;
constexpr int most_passes = 6;

constexpr std::array<double, 2> first_difference = { -1, 1 };
//! Holds the ends of a run, where few equations reach, about level while the data are
//! poor.
constexpr double slope_per_doubt = 1e-2;
constexpr std::array<double, 4> third_difference = { -1, 3, -3, 1 };
//! Takes 0.1 % off a tone at the band's edge, and far less off slower ones.
constexpr double most_stiffness = 4e-4;

//! Of the misfit, the share taken to lie in the band. A clock's rounding is far above it.
constexpr double noise_in_band = 0.02;
//! A guess that speaks for less time than this is in an interval too short to bridge.
constexpr double least_bridged = 0.1;
//! How much a long interval counts in fitting the prediction that will bridge it.
constexpr double bridge_credit = 0.01;

//! A fit is wrong if it takes the converter to this many thresholds with no pulse.
constexpr double most_unfired = 2;
constexpr int most_fits = 3;

double dot(const spline_fit::equation& e, const double* coefficients)
{
    return std::inner_product(
        e.terms.begin(), e.terms.begin() + e.width, coefficients, 0.0);
}

void add_scaled(const spline_fit::equation& e, double scale, double* sums)
{
    for (size_t k = 0; k < e.width; k++) {
        sums[k] += scale * e.terms[k];
    }
}

} // namespace

void spline_fit::equation::add_mean(
    int64_t knot, double from, double to, double leak, double share)
{
    // Older input has leaked away, and what is left is taken a time constant at a time.
    from = leak > 0 ? std::max(from, to - 36 / leak) : from;
    if (!(to - from > 1e-9)) {
        from = to - 1e-9;
        leak = 0;
    }
    const double step = leak > 1 ? 1 / leak : 1;
    const double total = leaky_gain(leak, to - from);

    for (double low = from; low < to;) {
        const double whole = std::floor(low);
        const double high = std::min({ to, whole + 1, low + step });
        std::array<double, gauss_nodes.size()> u{};
        std::array<double, gauss_nodes.size()> power{};
        for (size_t g = 0; g < u.size(); g++) {
            const double t = low + (high - low) * gauss_nodes[g];
            u[g] = t - whole;
            power[g] = share * (high - low) / total * gauss_weights[g] *
                       (leak > 0 ? std::exp(leak * (t - to)) : 1);
        }
        std::array<double, order> sums{};
        for (size_t p = 0; p < order; p++) {
            const double moment = std::accumulate(power.begin(), power.end(), 0.0);
            for (size_t i = 0; i < order; i++) {
                sums[i] += moment * basis[p][i];
            }
            for (size_t g = 0; g < u.size(); g++) {
                power[g] *= u[g];
            }
        }
        const auto column = static_cast<size_t>(std::clamp<int64_t>(
            knot + static_cast<int64_t>(whole) - first, 0, terms.size() - order));
        for (size_t i = 0; i < order; i++) {
            terms[column + i] += sums[i];
        }
        width = std::max(width, column + order);
        low = high;
    }
}

const std::vector<double>&
spline_fit::solve(const fifo<equation>& equations, int64_t first, size_t spans)
{
    const size_t size = spans + degree;
    size_t width = penalty_order + 1;
    d_measured.clear();
    d_guessed.clear();
    for (const equation& e : equations) {
        if (e.first >= first && static_cast<size_t>(e.first - first) + e.width <= size) {
            e.confidence == 0 ? d_measured.push_back(&e) : d_guessed.push_back({ &e });
            width = std::max(width, e.width);
        }
    }

    if (d_penalty_shape != std::pair(size, width)) {
        d_penalty_shape = { size, width };
        d_penalty.reset(size, width);
        d_penalty.add_filter(ridge, std::array{ 1.0 });
        d_penalty.add_filter(1, penalty_taps());
    }

    // Weighting by length makes the fit a low-pass filter where pulses are dense, which
    // leaves the rounding of their times above the band.
    d_data.reset(size, width);
    d_right.assign(size, 0);
    double duration = 0;
    double energy = 0;
    vectorized([&] {
        for (const equation* e : d_measured) {
            d_data.add_outer(e->length, e->terms.data(), e->first - first, e->width);
            add_scaled(*e, e->length * e->level, &d_right[e->first - first]);
            duration += e->length;
            energy += e->length * e->level * e->level;
        }
    });
    const double power = energy / duration;
    const double per_cycle =
        static_cast<double>(d_measured.size()) / duration * knots_per_cycle;
    d_starved = per_cycle < 2;
    if (!std::isnormal(power)) {
        d_solution.assign(size, 0);
        return d_solution;
    }

    const window in{ power, duration, first };
    const bool spare = per_cycle >= 3 && d_measured.size() > 2 * order;
    for (int fits = 1;; fits++) {
        // With few measurements to spare, a small misfit proves nothing unless it is
        // tiny.
        if (!spare || (relax(in) > clean_noise * power && per_cycle < 5)) {
            d_solution.clear();
            solve_for_noise(power * (d_starved ? starved_noise : lean_noise), in, false);
        }
        if (fits == most_fits || !insist(first)) {
            return d_solution;
        }
    }
}

double spline_fit::relax(const window& in)
{
    double noise = first_noise * in.power;
    d_solution.clear();
    for (int pass = 1;; pass++) {
        solve_for_noise(noise, in, false);
        if (noise < least_penalty / penalty_per_noise * in.power * 1e-2) {
            return noise;
        }
        double misfit = 0;
        for (const equation* e : d_measured) {
            const double miss = dot(*e, &d_solution[e->first - in.first]) - e->level;
            misfit += e->length * miss * miss / in.duration;
        }
        if (pass == most_passes || !(misfit < noise / 4)) {
            break;
        }
        noise = misfit;
    }
    if (find_bridges(in.first)) {
        solve_for_noise(noise, in, true);
    }
    return noise;
}

double
spline_fit::peak_in(size_t& next, const std::vector<double>& c, int64_t first) const
{
    double v = 0;
    double peak = 0;
    do {
        const equation& e = *d_guessed[next].says;
        const bool inside = e.first >= first &&
                            static_cast<size_t>(e.first - first) + e.width <= c.size();
        v = v * e.decay +
            e.charge * ((inside ? dot(e, &c[e.first - first]) : e.level) - e.rest);
        peak = std::max(peak, std::abs(v));
    } while (++next < d_guessed.size() && !d_guessed[next].says->opens);
    return peak;
}

bool spline_fit::would_fire(const std::vector<double>& c, int64_t first) const
{
    for (size_t next = 0; next < d_guessed.size();) {
        if (peak_in(next, c, first) > most_unfired) {
            return true;
        }
    }
    return false;
}

bool spline_fit::insist(int64_t first)
{
    bool changed = false;
    for (size_t next = 0; next < d_guessed.size();) {
        size_t i = next;
        if (peak_in(next, d_solution, first) > most_unfired && !d_guessed[i].firm) {
            for (changed = true; i < next; i++) {
                d_guessed[i].firm = true;
            }
        }
    }
    return changed;
}

bool spline_fit::find_bridges(int64_t first)
{
    if (d_solution.size() < 2 * degree + 3 * predictor::order) {
        return false;
    }
    d_bridged.assign(d_solution.size() - predictor::order, false);
    bool found = false;
    for (const guess& g : d_guessed) {
        if (!g.firm && g.says->length > least_bridged) {
            // The span rests mostly on this coefficient and the next.
            const auto middle = static_cast<size_t>(g.says->first - first) + degree / 2;
            const size_t from = middle - std::min(middle, predictor::order);
            const size_t to = std::min(middle + 2, d_bridged.size());
            std::fill(d_bridged.begin() + from, d_bridged.begin() + to, true);
            found = true;
        }
    }
    return found;
}

void spline_fit::bridge(double noise)
{
    // The coefficients at the ends rest on few equations, and are left out.
    std::vector<double> weights(d_bridged.size() - 2 * degree);
    for (size_t i = 0; i < weights.size(); i++) {
        weights[i] = d_bridged[degree + i] ? bridge_credit : 1;
    }
    const predictor model = predictor::fit(&d_solution[degree], weights);
    if (!std::isnormal(model.error)) {
        return;
    }
    const double weight = std::min(noise / model.error, 1.0);
    for (size_t i = 0; i < d_bridged.size(); i++) {
        if (d_bridged[i]) {
            d_system.add_outer(weight, model.taps.data(), i, model.taps.size());
        }
    }
}

void spline_fit::solve_for_noise(double noise, const window& in, bool bridging)
{
    const double power = in.power;
    const double penalty =
        std::clamp(penalty_per_noise * noise / power, least_penalty, most_penalty);
    d_system.assign_sum(d_data, penalty, d_penalty);
    if (bridging) {
        stiffen(noise_in_band * noise);
        bridge(noise_in_band * noise);
    } else if (!d_solution.empty()) {
        stiffen(noise);
    }
    // Clean data can bridge a gap better than any guess, so guesses fade faster than
    // noise.
    const double doubt = noise * std::min(noise / (first_noise * power), 1.0);
    d_system.add_filter(slope_per_doubt * doubt / power, first_difference);
    d_solution = d_right;
    for (const auto& [e, firm] : d_guessed) {
        const double weight =
            e->length * (firm ? 1 : std::min(doubt * e->confidence, 1.0));
        d_system.add_outer(weight, e->terms.data(), e->first - in.first, e->width);
        add_scaled(*e, weight * e->level, &d_solution[e->first - in.first]);
    }
    vectorized([&] { d_system.solve(d_solution, penalty * ridge / 2); });
}

void spline_fit::stiffen(double noise)
{
    // Where the signal is much slower than its band, this is what carries it over a gap.
    const size_t size = d_solution.size();
    double bending = 0;
    double count = 0;
    for (size_t i = degree; i + third_difference.size() + degree <= size; i++, count++) {
        const double third = std::inner_product(
            third_difference.begin(), third_difference.end(), &d_solution[i], 0.0);
        bending += third * third;
    }
    const double weight =
        bending > 0 ? std::min(noise * count / bending, most_stiffness) : 0;
    d_system.add_filter(weight, third_difference);
}

polynomial spline_fit::span(const double* coefficients)
{
    polynomial x{ degree };
    for (size_t p = 0; p < order; p++) {
        x.c[p] = std::inner_product(basis[p].begin(), basis[p].end(), coefficients, 0.0);
    }
    return x;
}

} // namespace gr::ifc::kernel
