// SPDX-License-Identifier: GPL-3.0-or-later
#include "lattice.h"

#include "model/vectorized.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>

namespace gr::ifc::file {

namespace {

//! No lattice can be told from the errors unless its step is this many times their RMS.
constexpr double least_clearance = 5;

//! The mean square of the errors, over what is allowed, in the first values of each.
double misfit(const lattice& guess, const std::vector<readings>& all, size_t most_of_each)
{
    double sum = 0;
    double count = 0;
    for (const readings& some : all) {
        const size_t n = std::min(some.size, most_of_each);
        const double allowed = std::clamp(1.5 * some.doubt / guess.step, 0.02, 0.2);
        sum += kernel::sum_of(n,
                              [x = some.values,
                               scale = 1 / guess.step,
                               offset = guess.offset](size_t i) {
                                  const double k = x[i] * scale - offset;
                                  const double error = k - ((k + 0x1.8p52) - 0x1.8p52);
                                  return error * error;
                              }) /
               (allowed * allowed);
        count += static_cast<double>(n);
    }
    return sum / count;
}

//! About \p count of the values, from all over.
std::vector<double> some_of(const std::vector<readings>& all, size_t count)
{
    size_t total = 0;
    for (const readings& some : all) {
        total += some.size;
    }
    std::vector<double> picked;
    for (const readings& some : all) {
        for (size_t i = 0; i < some.size; i += total / count + 1) {
            picked.push_back(some.values[i]);
        }
    }
    return picked;
}

lattice with_best_offset(double step, const std::vector<double>& values)
{
    std::complex<double> sum;
    for (const double x : values) {
        sum += std::polar(1.0, 2 * M_PI * std::remainder(x / step, 1.0));
    }
    // I and Q must agree on the numbers, so a half is always +0.5.
    const double offset = std::arg(sum) / (2 * M_PI);
    return { step, offset < -0.25 ? offset + 1 : offset };
}

//! For any step: the commonest small distance between clusters, made exact outwards from
//! the middle.
lattice from_clusters(std::vector<double> values, double doubt)
{
    std::sort(values.begin(), values.end());
    std::vector<double> centres;
    std::vector<double> distances;
    for (size_t from = 0, to = 1; to <= values.size(); to++) {
        if (to == values.size() || values[to] - values[to - 1] > 3.5 * doubt) {
            centres.push_back(values[(from + to) / 2]);
            if (from > 0) {
                distances.push_back(centres.back() - centres[centres.size() - 2]);
            }
            from = to;
        }
    }
    if (distances.empty()) {
        return {};
    }
    std::sort(distances.begin(), distances.end());
    const auto small = std::upper_bound(
        distances.begin(), distances.end(), 1.5 * distances[distances.size() / 20]);
    double step = distances[(small - distances.begin()) / 2];

    const double middle = centres[centres.size() / 2];
    std::sort(centres.begin(), centres.end(), [=](double a, double b) {
        return std::abs(a - middle) < std::abs(b - middle);
    });
    double moment = 16 * step; // the first guess counts for a few points
    double inertia = 16;
    for (const double x : centres) {
        const double k = std::round((x - middle) / step);
        moment += k * (x - middle);
        inertia += k * k;
        step = moment / inertia;
    }
    return with_best_offset(step, values);
}

} // namespace

std::optional<lattice> find_lattice(const std::vector<readings>& all, const lattice& last)
{
    double doubt = 0;
    for (const readings& some : all) {
        doubt = std::max(doubt, some.doubt);
    }
    std::optional<lattice> best;
    double least = 1;
    const auto consider = [&](const lattice& guess) {
        if (guess.step >= least_clearance * doubt && misfit(guess, all, 64) < 2) {
            if (const double own = misfit(guess, all, SIZE_MAX); own < least) {
                least = own;
                best = guess;
            }
        }
    };
    consider(last);
    if (best) {
        return best;
    }
    const std::vector<double> few = some_of(all, 128);
    double peak = 0;
    for (const double x : few) {
        peak = std::max(peak, std::abs(x));
    }
    // Most recordings are whole numbers over a power of two, or over one less.
    for (int bits = -1; bits < 25 && peak > 0 && !best; bits++) {
        const double step = std::ldexp(1, std::ilogb(peak) + 1 - bits);
        for (const double less : { 0.0, 0.5, 1.0 }) {
            if (less == 0 || step < 0.01) {
                const lattice guess = with_best_offset(1 / (1 / step - less), few);
                consider({ guess.step, std::round(2 * guess.offset) / 2 });
                consider(guess);
            }
        }
    }
    if (!best) {
        consider(from_clusters(some_of(all, 8192), doubt));
        return best;
    }
    // The numbers may have a factor in common.
    int64_t factor = 0;
    for (const double x : few) {
        factor = std::gcd(factor, std::llround((x - few[0]) / best->step));
    }
    if (factor > 1) {
        least = 1;
        consider(with_best_offset(best->step * static_cast<double>(factor), few));
    }
    return best;
}

} // namespace gr::ifc::file
