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

private:
    void intervals(const double* times, const int8_t* polarities, size_t n) override;
    //! The tuned reader: takes the leading intervals that need no special care, and
    //! counts them.
    size_t usual_intervals(const double* times, const int8_t* polarities, size_t n);

    void take(const interval& next) override
    {
        push(next.begin, next.end, polynomial{ 0, { next.level } });
    }

    size_t d_span = 16; //!< how many intervals to try at once
};

} // namespace gr::ifc::kernel
