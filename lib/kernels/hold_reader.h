// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/reader.h>

namespace gr::ifc::kernel {

//! Reads each interval as the constant that would have made it.
class hold_reader : public reader
{
public:
    hold_reader(reading how, const context& where, double start)
        : reader(how, where, start)
    {
    }

protected:
    void intervals(const double* times, const int8_t* polarities, size_t n) override;

private:
    void interval(double opened, bool after_pulse, double closed, double net);

    //! Area of pulses that closed an interval of no length, owed to the next one.
    double d_owed = 0;
};

} // namespace gr::ifc::kernel
