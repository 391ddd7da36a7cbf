// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/pulses.h>

namespace gr::ifc::kernel {

//! A change of rate: `up` items come out for every `down` that go in, from item 0 on.
class rate_ratio
{
public:
    //! The largest of either number, once they have no common factor.
    static constexpr int largest = 1 << 16;

    rate_ratio() = default;
    //! \throws std::invalid_argument unless both are from 1 to `largest`.
    rate_ratio(int interpolation, int decimation);

    int64_t up() const { return d_up; }
    int64_t down() const { return d_down; }
    bool changes() const { return d_up != d_down; }
    //! A rate or a number of items, as it comes out.
    double scaled(double value) const;

    //! The output item at or before the time of the input \p item.
    int64_t floor(int64_t item) const { return rounded(item, 0); }
    int64_t nearest(int64_t item) const { return rounded(item, d_down / 2); }
    //! The one at or after it. N items give ceil(N).
    int64_t ceil(int64_t item) const { return rounded(item, d_down - 1); }

    //! The same clock, tied to the output item \p item.
    anchor tied_to(const anchor& clock, int64_t item) const;

private:
    int64_t rounded(int64_t item, int64_t bias) const;

    int64_t d_up = 1;
    int64_t d_down = 1;
};

} // namespace gr::ifc::kernel
