// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>

namespace gr::ifc::test {

//! Numbers at the edges of what doubles, integers or the format can hold.
inline constexpr std::array<double, 28> edges{
    0,     -0.0,  -1,      5e-324,   1e-310, 1e-300, 1e-100,   1e-30,    0x1p-33, 0x1p-10,
    0.5,   1,     16384,   65535,    0x1p16, 0x1p24, 0x1p31,   0x1p63,   0x1p64,  1e30,
    1e100, 1e300, 1.7e308, -1.7e308, NAN,    -1e100, INFINITY, -INFINITY
};

//! Seeded choices that are the same with every standard library.
class dice
{
public:
    explicit dice(uint64_t seed) : d_engine(seed) {}

    int64_t below(uint64_t n) { return static_cast<int64_t>(d_engine() % n); }
    bool one_in(uint64_t n) { return below(n) == 0; }
    double between(double low, double high)
    {
        return low + (high - low) * static_cast<double>(d_engine() >> 11) * 0x1p-53;
    }
    template <class T>
    T pick(std::initializer_list<T> choices)
    {
        return choices.begin()[below(choices.size())];
    }
    //! A number of items, as a scheduler might offer.
    int64_t chunk() { return 1 + below(pick({ 1, 7, 300, 8192 })); }

    double extreme()
    {
        if (one_in(3)) {
            return std::pow(10.0, between(-110, 110));
        }
        return edges[below(edges.size())];
    }

private:
    std::mt19937_64 d_engine;
};

//! How many seeds a property gets: \p usual, times IFC_TEST_EFFORT if that is set.
inline int seeds(int usual)
{
    const char* effort = std::getenv("IFC_TEST_EFFORT");
    return usual * (effort ? std::max(std::atoi(effort), 1) : 1);
}

} // namespace gr::ifc::test
