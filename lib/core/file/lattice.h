// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace gr::ifc::file {

//! The values that a converter's whole numbers stand for: (k + offset) step.
struct lattice {
    double step = 0;
    double offset = 0;
    bool single = false; //!< each was then rounded to a float

    double value(double k) const
    {
        const double exact = (k + offset) * step;
        return single && exact < 1e38 && exact > -1e38 ? static_cast<float>(exact)
                                                       : exact;
    }
};

//! Samples as they were read from pulses, whose errors have an RMS of about `doubt`.
struct readings {
    const double* values;
    size_t size;
    double doubt;
};

//! A coarse lattice on which they all lie, if there is one. \p last is tried first.
std::optional<lattice> find_lattice(const std::vector<readings>& all,
                                    const lattice& last);

} // namespace gr::ifc::file
