// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "windowed_fit.h"

#include <deque>

namespace gr::ifc::kernel {

/*!
 * \brief Reads the trains of several converters as the one band-limited signal that they
 * all saw.
 *
 * The intervals of all go into one fit, in the order of their ends. A gap or a new rate
 * in any train ends that fit and begins another. Where no train has a pulse, the signal
 * is 0.
 */
class joint_reader
{
public:
    //! A reader whose pieces begin at \p start.
    joint_reader(size_t converters, reading how, const context& where, double start);
    joint_reader(const joint_reader&) = delete;
    joint_reader& operator=(const joint_reader&) = delete;
    ~joint_reader();

    //! Turn all that is complete in \p trains into pieces. They end with the shortest
    //! train, and silence follows for one period.
    void read(std::vector<pulse_queue>& trains);

    piece_queue& pieces() { return d_pieces; }
    //! The most that the pieces can trail the slowest train, in periods.
    double hold_back(const train_params& params) const;
    void shift(double items);

private:
    class listener;

    //! Take the earliest interval or mark, if it comes before \p known.
    bool take_next(double known);
    void take(const interval& next, size_t converter);
    void pass(const mark& m);
    //! End the fit if no interval that it could use ends by \p time.
    void expire(double time);
    //! End the fit at \p time.
    void cut(double time);
    //! The longest interval that the fit can use, in sample periods.
    double longest_at(double samp_rate) const;
    void report_sparse();

    const reading d_how;
    const context d_where;
    std::vector<std::unique_ptr<listener>> d_listeners;
    windowed_fit d_fit;
    piece_queue d_pieces;
    double d_samp_rate = 0; //!< 0 until a train starts
    double d_longest = 0;
    double d_floor; //!< the next fit begins no earlier
    bool d_ended = false;
    bool d_reported_sparse = false;
};

} // namespace gr::ifc::kernel
