// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <optional>

namespace gr::ifc::test {

struct method_case {
    const char* name;
    bool operates;                   //!< operators have it too
    std::optional<double> bandwidth; //!< as a fraction of the sample rate
};

//! Every test runs over all of these. A new method needs only its line here.
inline constexpr std::array methods = {
    method_case{ "hold", true, std::nullopt },
    method_case{ "paper", true, std::nullopt },
    method_case{ "smooth", true, std::nullopt },
    method_case{ "bandlimited", false, 0.05 },
};

} // namespace gr::ifc::test
