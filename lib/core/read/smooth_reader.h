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
 * quiet. The cubic of a delta train goes through the values at four pulses instead.
 */
class smooth_reader : public interval_reader
{
public:
    smooth_reader(reading how, const context& where, double start);

    double hold_back(const train_params& params) const override;
    void shift(double items) override;

protected:
    //! Pass on the held intervals from \p from up to \p to, which now have their cubics.
    virtual void pass_on(size_t from, size_t to);
    //! Silence follows the last interval.
    virtual void end_run() {}

    interval held(size_t i) const
    {
        return {
            d_begins[i], d_ends[i], d_lives[i], d_leaks[i], d_levels[i], d_rests[i]
        };
    }
    //! A held interval's cubic, in the time since it began.
    polynomial cubic_of(size_t i) const
    {
        return { 3, { d_cubics[0][i], d_cubics[1][i], d_cubics[2][i], d_cubics[3][i] } };
    }

private:
    static constexpr size_t reach = 2;
    static constexpr size_t batch = 128;
    using column = std::array<double, batch + 2 * reach>;

    void intervals(const double* times, const int8_t* polarities, size_t n) final;
    void take(const interval& next) final;
    bool adjoins(double time) const final { return d_pieces.horizon() <= time; }
    void silence(double time) final;

    //! Shape the held intervals, all of them at the end of a run, and pass them on.
    void emit(bool run_ends);
    void weigh();
    //! The means of s^1 to s^4 under the weight of interval \p other, then its level.
    std::array<double, 5> equation_of(size_t other, size_t own) const;
    void keep(size_t i, std::array<double, 4> deviation);
    //! Shape an interval of a delta train.
    void join_points(size_t i);

    // The intervals held, a column for each number, so that loops over them become vector
    // code.
    size_t d_count = 0;
    size_t d_done = 0; //!< those at the front that are kept only as neighbours
    column d_begins{}, d_ends{}, d_lives{}, d_leaks{}, d_levels{}, d_rests{};
    //! Moments of the weight under which a level is the mean; the centre counts from the
    //! end.
    column d_centres{}, d_seconds{}, d_thirds{}, d_fourths{};
    std::array<column, 4> d_cubics{};
};

} // namespace gr::ifc::kernel
