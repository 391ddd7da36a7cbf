// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace gr::ifc::kernel {

//! A linear prediction of each value of a sequence from the ones before it.
struct predictor {
    static constexpr size_t order = 12;

    //! The filter that gives the prediction's error. Its last tap is 1.
    std::array<double, order + 1> taps{};
    double error = 0; //!< its mean square

    /*!
     * Fit forwards and backwards, by least squares. \p weights has one weight for each
     * place of the filter: the k-th is for the values from k to k + order.
     */
    static predictor fit(const double* values, const std::vector<double>& weights);
};

} // namespace gr::ifc::kernel
