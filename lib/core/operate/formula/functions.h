// SPDX-License-Identifier: GPL-3.0-or-later
// What each step of a formula computes from numbers.
#pragma once

#include <gnuradio/ifc/kernel/formula.h>

#include <cfloat>
#include <cmath>

namespace gr::ifc::kernel {

//! Call work(f), where f(a, b, c) is the function of \p code. It may give no number.
template <class Work>
auto with_function(opcode code, Work work)
{
    using x = double;
    switch (code) {
    case opcode::add:
        return work([](x a, x b, x) { return a + b; });
    case opcode::subtract:
        return work([](x a, x b, x) { return a - b; });
    case opcode::multiply:
        return work([](x a, x b, x) { return a * b; });
    case opcode::negate:
        return work([](x a, x, x) { return -a; });
    case opcode::scale_down:
    case opcode::divide: // adding 0 makes -0 into 0, so that silence has no sign
        return work([](x a, x b, x) { return a / (b + 0.0); });
    case opcode::power:
        return work([](x a, x b, x) { return std::pow(a + 0.0, b); });
    case opcode::less:
        return work([](x a, x b, x) { return a < b ? 1.0 : 0.0; });
    case opcode::less_equal:
        return work([](x a, x b, x) { return a <= b ? 1.0 : 0.0; });
    case opcode::abs:
        return work([](x a, x, x) { return std::abs(a); });
    case opcode::sign:
        return work([](x a, x, x) { return (a > 0 ? 1.0 : 0.0) - (a < 0 ? 1.0 : 0.0); });
    case opcode::sqrt:
        return work([](x a, x, x) { return std::sqrt(a); });
    case opcode::exp:
        return work([](x a, x, x) { return std::exp(a); });
    case opcode::log:
        return work([](x a, x, x) { return std::log(a); });
    case opcode::log10:
        return work([](x a, x, x) { return std::log10(a); });
    case opcode::sin:
        return work([](x a, x, x) { return std::sin(a); });
    case opcode::cos:
        return work([](x a, x, x) { return std::cos(a); });
    case opcode::atan2:
        return work([](x a, x b, x) { return std::atan2(a + 0.0, b + 0.0); });
    case opcode::min:
        return work([](x a, x b, x) { return a < b ? a : b; });
    case opcode::max:
        return work([](x a, x b, x) { return a > b ? a : b; });
    case opcode::where:
        return work([](x a, x b, x c) { return a != 0 ? b : c; });
    case opcode::input:
    case opcode::constant:
        break;
    }
    return work([](x a, x, x) { return a; });
}

inline double value_of(opcode code, double a, double b = 0, double c = 0)
{
    return with_function(code, [=](auto f) { return f(a, b, c); });
}

//! Whether it has a domain, or grows so fast that it can saturate.
inline bool can_saturate(opcode code)
{
    return code == opcode::divide || code == opcode::power ||
           (code >= opcode::sqrt && code <= opcode::cos);
}

//! The largest size of a value that does not saturate.
inline double largest_of(opcode code, double limit)
{
    return code == opcode::divide ? limit : DBL_MAX;
}

//! What stands for a \p value that is too large, or no number.
inline double saturated(opcode code, double value, double limit)
{
    if (!std::isnan(value)) {
        return std::copysign(limit, value);
    }
    const bool is_log = code == opcode::log || code == opcode::log10;
    return code == opcode::divide ? limit : is_log ? -limit : 0;
}

} // namespace gr::ifc::kernel
