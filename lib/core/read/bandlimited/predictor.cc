// SPDX-License-Identifier: GPL-3.0-or-later
#include "predictor.h"
#include "band_matrix.h"
#include "model/vectorized.h"

#include <algorithm>
#include <numeric>

namespace gr::ifc::kernel {

namespace {

//! White noise added to the values, as a share of their power. It keeps the taps small.
constexpr double whitening = 1e-9;

using row = std::array<double, predictor::order + 1>;
using products = std::array<row, predictor::order + 1>;

//! The weighted sum, over all places i, of values[i + j] values[i + k].
products sum_products(const double* values, const std::vector<double>& weights)
{
    products sums{};
    for (size_t j = 0; j < sums.size(); j++) {
        row sum{};
        for (size_t i = 0; i < weights.size(); i++) {
            const double scaled = weights[i] * values[i + j];
#pragma omp simd
            for (size_t k = 0; k < sum.size(); k++) {
                sum[k] += scaled * values[i + k];
            }
        }
        sums[j] = sum;
    }
    return sums;
}

} // namespace

predictor predictor::fit(const double* values, const std::vector<double>& weights)
{
    const products sums = vectorized([&] { return sum_products(values, weights); });
    // Predicting backwards has the same sums, in reverse order.
    const auto both_ways = [&sums](size_t j, size_t k) {
        return sums[j][k] + sums[order - j][order - k];
    };
    band_matrix system;
    system.reset(order, order);
    std::vector<double> solution(order);
    for (size_t j = 0; j < order; j++) {
        for (size_t k = j; k < order; k++) {
            system.at(j, k) = both_ways(j, k);
        }
        solution[j] = -both_ways(j, order);
    }
    const double energy = sums[0][0];
    system.add_filter(whitening * energy, std::array{ 1.0 });
    system.solve(solution, whitening * energy / 2);

    predictor result;
    std::copy(solution.begin(), solution.end(), result.taps.begin());
    result.taps.back() = 1;
    for (size_t i = 0; i < weights.size(); i++) {
        const double miss =
            std::inner_product(result.taps.begin(), result.taps.end(), values + i, 0.0);
        result.error += weights[i] * miss * miss;
    }
    result.error /= std::accumulate(weights.begin(), weights.end(), 0.0);
    return result;
}

} // namespace gr::ifc::kernel
