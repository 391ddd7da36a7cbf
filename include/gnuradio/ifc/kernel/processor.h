// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/operation.h>
#include <gnuradio/ifc/kernel/outlet.h>
#include <gnuradio/ifc/kernel/rate_ratio.h>
#include <gnuradio/ifc/kernel/reader.h>

#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Pulses to pulses: a reader for each input, an operation, a firer for each
 * output.
 *
 * The outputs start with the earliest input and end with the first to close. They follow
 * the first input's parameters, and restart at a gap in any input. A steady first
 * input gives steady outputs, each with its own range, unless there is a threshold.
 * While an input pauses, so does a steady output that is 0.
 *
 * With operation_traits::sampling, the outputs count their own periods from their own
 * origin. Events and the end then move on to the next of their items.
 */
class processor
{
public:
    /*!
     * \param op the arithmetic
     * \param how the method
     * \param threshold the outputs' threshold, or none for the first input's
     * \param where stream or array
     * \param start a time not after any input's start
     */
    processor(std::unique_ptr<operation> op,
              reading how,
              std::optional<double> threshold,
              const context& where,
              double start);

    size_t inputs() const { return d_inputs.size(); }
    size_t outputs() const { return d_outlets.size(); }
    //! Append pulses and marks here, and move its horizon or close it.
    pulse_queue& input(size_t port) { return d_inputs[port].train; }
    pulse_queue& output(size_t port) { return d_outlets[port].train(); }
    const pulse_queue& output(size_t port) const
    {
        return d_outlets[port].converter().train();
    }

    //! Give the first input's parameters ahead of its start, for another that starts
    //! sooner.
    void announce(const train_params& params);

    //! Between runs: take the arguments of \p fresh, as operation::adopt(), and this
    //! threshold.
    void adjust(const operation& fresh, std::optional<double> threshold);

    //! Sees a result's firer, and the signal that it is about to fire up to a time.
    using inspector = std::function<void(const firer&, const piece_queue&, double)>;
    void inspect_with(inspector look) { d_inspect = std::move(look); }
    //! See firer::count_only().
    void count_only();
    const firer& converter(size_t port) const { return d_outlets[port].converter(); }

    /*!
     * Work through the inputs until an output has grown by about \p budget pulses.
     * \return whether more can be done without more input
     */
    bool run(size_t budget);

    //! The most that the outputs can trail an input with these parameters, in periods.
    double hold_back(const train_params& params) const;

private:
    struct input_port {
        pulse_queue train;
        std::unique_ptr<reader> source;
        double last_pulse = -infinity;
        double pulse_before = -infinity; //!< the last at an earlier time, or the start
        double max_interval = infinity;  //!< in sample periods
        double samp_rate = 0;
        double grid = 0;     //!< in seconds, if it is read as held samples
        bool paused = false; //!< at the outputs' time
        train_params newest; //!< of the last mark that was read
    };
    struct input_event {
        mark what;
        size_t port; //!< inputs() for the edge of the operation's own pause
    };

    void read_inputs();
    void queue_event(const input_event& e);
    void follow_pause(const input_event& e);
    double look_ahead(double samp_rate) const;
    void note_last_interval(size_t i);
    void pass_saturations();
    bool fire_until(double time, size_t budget);
    void follow(const input_event& e);
    void warn_of_finer_inputs(const train_params& fired) const;
    //! What the outputs fire with while the first input has \p leader.
    train_params output_params(const train_params& leader) const;
    //! The outputs' time for an event at the inputs' \p time.
    double output_time(double time) const;
    void rebase();
    void shift_inputs(double items);
    void shift_outputs(double items);

    const std::unique_ptr<operation> d_op;
    const reading d_how;
    std::optional<double> d_threshold;
    const context d_where;
    const operation_traits d_traits;
    const std::optional<rate_ratio> d_sampling; //!< of those
    std::vector<input_port> d_inputs;
    std::vector<piece_queue> d_results;
    std::vector<outlet> d_outlets;
    signals d_in;
    signals d_out;
    inspector d_inspect;

    std::vector<mark> d_passed;
    std::deque<input_event> d_events;  //!< by time, then by port
    size_t d_leader;                   //!< the lowest port that has started
    size_t d_timekeeper;               //!< the lowest port that has a radio's clock
    train_params d_params;             //!< the leader's
    std::optional<double> d_own_pause; //!< its noise floor, while the operation has one
    double d_gap = -infinity;          //!< the last one
    double d_end = infinity;           //!< in the outputs' time, as are the events
};

} // namespace gr::ifc::kernel
