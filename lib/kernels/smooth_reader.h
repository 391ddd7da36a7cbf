// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "interval_reader.h"

#include <array>

namespace gr::ifc::kernel {

/*!
 * \brief Reads each interval as a cubic, from what it and two neighbours on each side
 * say.
 *
 * The cubic keeps the interval's own area exactly. Where the five do not look like a
 * smooth signal, as at a step, it gives way to a slope that cannot overshoot. It is also
 * flattened wherever it would have made the converter fire early, which keeps silence
 * quiet.
 */
class smooth_reader : public interval_reader
{
public:
    smooth_reader(reading how, const context& where, double start);

    double hold_back(const train_params& params) const override;
    void shift(double items) override;

    //! An interval, with the moments of the weight under which its level is the mean.
    struct weighted_interval : interval {
        double centre; //!< from its end
        double second;
        double third;
        double fourth;
    };

protected:
    //! Take an interval with its cubic, in the time since it began.
    virtual void take_shaped(const interval& next, const polynomial& shape)
    {
        push(next.begin, next.end, shape);
    }
    //! Silence follows the last interval.
    virtual void end_run() {}

private:
    void take(const interval& next) final;
    void silence(double time) final;

    static constexpr size_t reach = 2;

    const weighted_interval& at(size_t i) const { return d_recent[i % d_recent.size()]; }
    void emit(size_t i);

    std::array<weighted_interval, 8> d_recent{}; //!< a ring
    size_t d_count = 0;                          //!< intervals in this run
};

} // namespace gr::ifc::kernel
