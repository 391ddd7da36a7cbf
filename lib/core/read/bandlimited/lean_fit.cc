// SPDX-License-Identifier: GPL-3.0-or-later
// Regression with a Gaussian process. Below its diagonal, the covariance matrix is made
// of the dot products of two short vectors for each measurement. Its Cholesky factor has
// the same form, so the cost of a measurement does not depend on how many there are.
#include "lean_fit.h"
#include "model/vectorized.h"
#include "spline_fit.h"

#include <gnuradio/ifc/kernel/params.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace gr::ifc::kernel {

namespace {

//! The noise is one of a ladder of shares of the signal's power, in a mean over one knot.
constexpr double lowest_rung = 1e-14;
constexpr double rung_ratio = 30;
constexpr int rungs = 11;
//! What rounding adds to the variance of any measurement.
constexpr double rounding_noise = 2e-15;

//! A doubt matters above this share of the power, and this many times the noise.
constexpr double harmless_doubt = 1e-5;
constexpr double harmless_gain = 100;

//! The span from knot k is centred between coefficients k + 4 and k + 5.
constexpr int64_t centre_offset = spline_fit::degree / 2;

double noise_of(int rung) { return lowest_rung * std::pow(rung_ratio, rung); }

constexpr size_t mode_block = 16;
using mode_vector = std::array<double, band_modes::highest_order>;

double mode_dot(const double* a, const double* b, size_t n)
{
    std::array<double, 8> sums{};
    for (size_t i = 0; i < n; i += sums.size()) {
#pragma omp simd
        for (size_t k = 0; k < sums.size(); k++) {
            sums[k] += a[i + k] * b[i + k];
        }
    }
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) +
           ((sums[2] + sums[6]) + (sums[3] + sums[7]));
}

void mode_add(double* __restrict sums, double scale, const double* __restrict x, size_t n)
{
    for (size_t i = 0; i < n; i += mode_block) {
#pragma omp simd
        for (size_t k = 0; k < mode_block; k++) {
            sums[i + k] += scale * x[i + k];
        }
    }
}

//! A running sum of weighted vectors, for each lane.
template <size_t Lanes>
class mode_sums
{
public:
    using lanes = std::array<double, Lanes>;

    explicit mode_sums(size_t order) : d_order(order) {}

    void add(const lanes& weights, const double* x)
    {
        for (size_t lane = 0; lane < Lanes; lane++) {
            mode_add(d_sums[lane].data(), weights[lane], x, d_order);
        }
    }
    //! Add \p sign times the dot products with \p x to \p values.
    void apply(const double* x, double sign, lanes& values) const
    {
        for (size_t lane = 0; lane < Lanes; lane++) {
            values[lane] += sign * mode_dot(d_sums[lane].data(), x, d_order);
        }
    }

private:
    size_t d_order;
    std::array<mode_vector, Lanes> d_sums{};
};

} // namespace

bool lean_fit::take(const measurement* begin, const measurement* end, int64_t first)
{
    const auto size = static_cast<size_t>(end - begin);
    // Older input has leaked away.
    const auto live = [](const measurement& m) {
        return m.leak > 0 ? std::min(m.live, 36 / m.leak) : m.live;
    };
    double longest = 0;
    double duration = 0;
    d_mean = d_scale = 0;
    for (const measurement* m = begin; m != end; m++) {
        longest = std::max(longest, live(*m));
        duration += m->length;
        d_mean += m->length * m->level;
    }
    d_mean /= duration;
    for (const measurement* m = begin; m != end; m++) {
        d_scale =
            std::max({ d_scale, std::abs(m->level - d_mean), 1e-9 * std::abs(d_mean) });
    }
    if (!std::isnormal(d_scale * d_scale)) {
        return false;
    }

    d_modes = &band_modes::serving(longest);
    const size_t order = d_modes->order();
    d_late.resize(size * order);
    d_early.resize(size * order);
    d_ends.clear();
    d_lengths.clear();
    d_levels.clear();
    for (size_t i = 0; i < size; i++) {
        const measurement& m = begin[i];
        const auto knot = static_cast<size_t>(m.knot - first + centre_offset);
        d_modes->of_mean(
            knot, m.fraction, live(m), m.leak, &d_late[i * order], &d_early[i * order]);
        d_ends.push_back(static_cast<double>(knot) + m.fraction);
        d_lengths.push_back(m.length);
        d_levels.push_back((m.level - d_mean) / d_scale);
    }
    return true;
}

void lean_fit::factor(int rung, factors& into) const
{
    const size_t size = d_levels.size();
    into.gains.resize(d_late.size());
    into.pivots.resize(size);
    into.cost = infinity;
    // The sum of pivot gain gain' over the measurements so far, but for the last.
    std::vector<double> explained(d_modes->order() * d_modes->order());
    vectorized([&, order = d_modes->order(), noise = noise_of(rung)] {
        mode_vector last{};
        mode_vector news{}; // last, times its pivot
        mode_vector predicted{};
        double energy = 0;
        double logs = 0;
        for (size_t i = 0; i < size; i++) {
            const double* late = &d_late[i * order];
            for (size_t column = 0; column < order; column += mode_block) {
                std::array<double, mode_block> sums{};
                double* __restrict entries = &explained[column * order];
                for (size_t row = 0; row < order; row++, entries += mode_block) {
#pragma omp simd
                    for (size_t k = 0; k < mode_block; k++) {
                        entries[k] += last[row] * news[column + k];
                        sums[k] += late[row] * entries[k];
                    }
                }
                for (size_t k = 0; k < mode_block; k++) {
                    news[column + k] = d_early[i * order + column + k] - sums[k];
                }
            }
            const double own = noise / d_lengths[i] + rounding_noise;
            const double pivot = mode_dot(late, news.data(), order) + own;
            if (!(pivot > own / 2)) {
                return; // rounding has outgrown this noise
            }
            const double surprise = d_levels[i] - mode_dot(late, predicted.data(), order);
            const double inverse = 1 / pivot;
            for (size_t k = 0; k < order; k++) {
                into.gains[i * order + k] = last[k] = news[k] * inverse;
            }
            mode_add(predicted.data(), surprise, last.data(), order);
            into.pivots[i] = pivot;
            energy += surprise * surprise * inverse;
            logs += std::log(pivot);
        }
        into.power = energy / static_cast<double>(size);
        into.cost = static_cast<double>(size) * std::log(into.power + 1e-300) + logs;
    });
}

void lean_fit::find_noise()
{
    factor(d_rung, d_best);
    const int start = d_rung;
    for (const int step : { 1, -1 }) {
        while (d_rung + step >= 0 && d_rung + step < rungs) {
            factor(d_rung + step, d_trial);
            if (!(d_trial.cost < d_best.cost) && d_best.cost < infinity) {
                break;
            }
            std::swap(d_best, d_trial);
            d_rung += step;
        }
        if (d_rung != start) {
            return;
        }
    }
}

void lean_fit::weigh(std::vector<lanes>& values) const
{
    vectorized([&, order = d_modes->order()] {
        mode_sums<lanes().size()> before(order);
        for (size_t i = 0; i < values.size(); i++) {
            before.apply(&d_late[i * order], -1, values[i]);
            before.add(values[i], &d_best.gains[i * order]);
        }
        mode_sums<lanes().size()> after(order);
        for (size_t i = values.size(); i-- > 0;) {
            for (double& value : values[i]) {
                value /= d_best.pivots[i];
            }
            after.apply(&d_best.gains[i * order], -1, values[i]);
            after.add(values[i], &d_late[i * order]);
        }
    });
}

std::vector<lean_fit::lanes> lean_fit::spread(const series& from,
                                              const std::vector<lanes>& weights,
                                              const series& to) const
{
    std::vector<lanes> values(to.size);
    vectorized([&, order = d_modes->order()] {
        mode_sums<lanes().size()> before(order);
        for (size_t k = 0, i = 0; k < to.size; k++) {
            for (; i < from.size && from.times[i] <= to.times[k]; i++) {
                before.add(weights[i], from.early + i * order);
            }
            before.apply(to.late + k * order, 1, values[k]);
        }
        mode_sums<lanes().size()> after(order);
        for (size_t k = to.size, i = from.size; k-- > 0;) {
            for (; i > 0 && from.times[i - 1] > to.times[k]; i--) {
                after.add(weights[i - 1], from.late + (i - 1) * order);
            }
            after.apply(to.early + k * order, 1, values[k]);
        }
    });
    return values;
}

lean_fit::series lean_fit::knots(size_t from, size_t count) const
{
    static const auto times = [] {
        std::array<double, band_modes::knots> all{};
        std::iota(all.begin(), all.end(), 0.0);
        return all;
    }();
    const size_t skipped = from * d_modes->order();
    return { d_modes->late_of_knots() + skipped,
             d_modes->early_of_knots() + skipped,
             &times[from],
             count };
}

bool lean_fit::solve(const measurement* begin,
                     const measurement* end,
                     int64_t first,
                     int64_t wanted,
                     size_t count)
{
    if (begin == end || !take(begin, end, first)) {
        return false;
    }
    find_noise();
    if (!(d_best.cost < infinity)) {
        return false;
    }

    // The made-up signals are random signs at the knots, filtered to the band.
    std::minstd_rand dice; // NOLINT: results must repeat
    const auto sign = [&] { return dice() > std::minstd_rand::max() / 2 ? 1.0 : -1.0; };
    const auto offset = static_cast<size_t>(wanted - first);
    const series measured{ d_late.data(), d_early.data(), d_ends.data(), d_ends.size() };
    const series found = knots(offset, count);
    const series all =
        knots(0, std::max(static_cast<size_t>(d_ends.back()) + 1, offset + count));
    std::vector<lanes> signs(all.size);
    for (lanes& knot : signs) {
        std::generate(knot.begin(), knot.end(), sign);
    }
    const std::vector<lanes> truth = spread(all, signs, found);
    std::vector<lanes> values = spread(all, signs, measured);

    // Their power, which is about the knots in a Nyquist interval, lifted as a
    // coefficient.
    constexpr double made_up_power = 4;
    const double noise = noise_of(d_rung) * made_up_power;
    for (size_t i = 0; i < values.size(); i++) {
        const double size = std::sqrt(noise / d_lengths[i]);
        for (double& value : values[i]) {
            value += size * sign();
        }
        values[i][0] = d_levels[i];
    }
    weigh(values);
    d_found = spread(measured, values, found);

    d_doubts.assign(count, 0);
    const double scale = d_best.power / made_up_power / (lanes().size() - 1);
    for (size_t k = 0; k < count; k++) {
        for (size_t lane = 1; lane < lanes().size(); lane++) {
            const double miss = d_found[k][lane] - truth[k][lane];
            d_doubts[k] += scale * miss * miss;
        }
    }
    return true;
}

bool lean_fit::is_unsure(size_t k) const
{
    return d_doubts[k] >
           d_best.power *
               std::clamp(harmless_gain * noise_of(d_rung), harmless_doubt, 0.1);
}

} // namespace gr::ifc::kernel
