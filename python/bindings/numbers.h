// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "submodule.h"

#include <pybind11/complex.h>

namespace gr::ifc::bindings {

//! Taken as complex, since NumPy would drop an imaginary part with a mere warning.
using number_list = std::vector<std::complex<double>>;

inline std::vector<double> real_list(const std::string& name, const number_list& numbers)
{
    std::vector<double> reals;
    for (const std::complex<double>& number : numbers) {
        if (number.imag() != 0) {
            throw std::invalid_argument(
                name + " must be real, not complex; take I and Q one at a time");
        }
        reals.push_back(number.real());
    }
    return reals;
}

} // namespace gr::ifc::bindings
