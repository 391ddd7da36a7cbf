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
    void take(const interval& next) override
    {
        push(next.begin, next.end, polynomial{ 0, { next.level } });
    }
};

} // namespace gr::ifc::kernel
