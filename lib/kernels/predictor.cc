// SPDX-License-Identifier: GPL-3.0-or-later
#include "predictor.h"
#include "band_matrix.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace gr::ifc::kernel {

namespace {
//! White noise added to the values, as a share of their power. It keeps the taps small.
constexpr double whitening = 1e-9;
} // namespace

predictor predictor::fit(const double* values, const std::vector<double>& weights)
{
    band_matrix system;
    system.reset(order, order);
    std::vector<double> solution(order, 0);
    double energy = 0;
    for (size_t i = 0; i < weights.size(); i++) {
        std::array<double, order + 1> backwards{};
        std::reverse_copy(values + i, values + i + order + 1, backwards.begin());
        for (const double* row : { values + i, std::as_const(backwards).data() }) {
            system.add_outer(weights[i], row, 0, order);
            for (size_t k = 0; k < order; k++) {
                solution[k] -= weights[i] * row[k] * row[order];
            }
        }
        energy += weights[i] * values[i] * values[i];
    }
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
