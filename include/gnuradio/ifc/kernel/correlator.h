// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/reader.h>

#include <array>
#include <deque>
#include <memory>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Pulses to numbers: the integral of a product over each of a row of windows.
 *
 * The windows begin at item 0, and are measured at the first input's rate. The last one
 * is cut short where the first input to close does so.
 */
class correlator
{
public:
    struct result {
        double integral; //!< in V^2 s
        int64_t end;     //!< the first item that is not before the window's end
    };

    /*!
     * \param window in seconds; infinite for one result, at the end
     * \param how the method
     * \param where stream or array
     * \param start a time not after either input's start
     */
    correlator(double window, reading how, const context& where, double start);

    static constexpr size_t inputs() { return 2; }
    //! Append pulses and marks here, and move its horizon or close it.
    pulse_queue& input(size_t port) { return d_trains[port]; }

    //! End at \p time, if no input closes sooner.
    void end_by(double time) { d_end = std::min(d_end, time); }

    //! Work through the inputs, until \p backlog results wait.
    void run(size_t backlog);
    //! The finished windows. The caller removes them.
    std::deque<result>& results() { return d_results; }
    const std::deque<result>& results() const { return d_results; }

    //! Whether the first input has given its rate, without which there are no windows.
    bool started() const { return d_samp_rate > 0; }
    //! Whether the last result has been made.
    bool closed() const { return d_closed; }
    //! The most that a result can trail its window's end, in periods.
    double hold_back(const train_params& params) const;

private:
    void read_inputs();
    //! False if the backlog stopped it short of \p time.
    bool pass_windows(double time, size_t backlog);
    void integrate(double until);
    void emit(double end);
    void adopt(double samp_rate);
    void move_edge(double periods);
    double edge() const;
    void rebase();

    const double d_window;
    const context d_where;
    std::array<pulse_queue, 2> d_trains;
    std::array<std::unique_ptr<reader>, 2> d_readers;
    piece_queue d_product;
    std::vector<mark> d_passed;
    std::deque<mark> d_marks; //!< the first input's, not yet reached
    std::deque<result> d_results;

    double d_samp_rate = 0;
    double d_length = 0; //!< of a window, in periods
    // The end of the open window, in two parts so that it is as exact after days.
    int64_t d_edge_item = 0;
    double d_edge_fraction = 0;

    double d_opened; //!< when the open window began
    double d_now;
    double d_sum = 0;
    double d_end = infinity;
    bool d_closed = false;
};

} // namespace gr::ifc::kernel
