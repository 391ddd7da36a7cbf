// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/fifo.h>
#include <gnuradio/ifc/kernel/noise_floor.h>

#include <deque>
#include <optional>

namespace gr::ifc::kernel {

//! In dB over the noise floor.
inline constexpr double default_gate = 6;

struct gate_settings {
    std::optional<double> margin; //!< it opens this many dB over the noise floor
    std::optional<double> level;  //!< or else at this RMS, in volts
    double pre_roll = 1e-3;       //!< s kept before a burst
    double hang = 10e-3;          //!< s kept after it

    //! Whether they ask for a gate at all.
    bool any() const { return margin || level; }
    //! \throws std::invalid_argument naming the bad one.
    void validate() const;
};

/*!
 * \brief Says which samples of a real or complex signal belong to a burst.
 *
 * It judges blocks of samples, counted from its start or its last flush(). So nothing
 * depends on how they arrive.
 */
class gate
{
public:
    //! The next samples, all of them in a burst or all in a pause.
    struct run {
        size_t size = 0;
        bool open = true;
        double noise_floor = 0; //!< of one rail, as RMS volts, when the run began
    };

    //! \throws std::invalid_argument for bad \p settings.
    gate(const gate_settings& settings, size_t rails, double samp_rate);
    //! Likewise. What it has learnt stays.
    void adjust(const gate_settings& settings);

    //! Write \p n samples here for each rail, and then commit() them.
    double* room(size_t rail, size_t n) { return d_samples[rail].room(n); }
    void commit(size_t n);
    //! Judge all that waits, as at the end of the signal.
    void flush();
    //! The radio has been retuned, or the like: stay open until the floor is known again.
    void doubt() { d_floor.forget(); }

    //! The oldest run that has been judged, or null. Its samples() last until pop().
    const run* front() const { return d_runs.empty() ? nullptr : &d_runs.front(); }
    const double* samples(size_t rail) const { return d_samples[rail].begin(); }
    void pop();

    //! The most that its verdicts trail its input: these samples, and the pre-roll.
    static constexpr size_t reach = 3 * noise_floor::block;

private:
    void judge(size_t n);
    void decide(size_t n, bool open);

    const size_t d_rails;
    const double d_samp_rate;
    gate_settings d_settings;
    double d_ratio = 1;    //!< of the margin
    size_t d_pre_roll = 0; //!< in samples, as are the rest
    size_t d_hang = 0;

    noise_floor d_floor;
    std::array<fifo<double>, 2> d_samples;
    std::deque<run> d_runs;
    size_t d_judged = 0;  //!< of d_samples
    size_t d_waiting = 0; //!< the last of those: quiet, but a burst may yet claim them
    size_t d_hanging = 0;
};

} // namespace gr::ifc::kernel
