// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "interval_reader.h"

namespace gr::ifc::kernel {

//! Reads each interval as the constant that would have made it.
class hold_reader : public interval_reader
{
public:
    hold_reader(reading how, const context& where, double start)
        : interval_reader(how, where, start)
    {
    }

protected:
    void take(const interval& next) override
    {
        push(next.begin, next.end, polynomial{ 0, { next.level } });
    }
    void take_usual(const double* ends, const double* levels, size_t n) override
    {
        d_pieces.ends.append(ends, n);
        d_pieces.coefficients.append(levels, n);
    }
    bool adjoins(double time) const override { return d_pieces.horizon() == time; }
};

} // namespace gr::ifc::kernel
