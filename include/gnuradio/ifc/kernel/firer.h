// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/flaws.h>
#include <gnuradio/ifc/kernel/pieces.h>
#include <gnuradio/ifc/kernel/pulses.h>
#include <gnuradio/ifc/kernel/reading.h>
#include <gnuradio/ifc/kernel/stamper.h>
#include <gnuradio/ifc/kernel/train_state.h>

#include <memory>
#include <optional>

namespace gr::ifc::kernel {

class level_firer;
struct steady_state;

//! v after a ramp of one period is decay v + first x(0) + last x(1).
struct ramp_weights {
    double leak = 0;
    double decay = 1;
    double first = 0.5;
    double last = 0.5;
};

/*!
 * \brief Pieces to pulses: the integrate-and-fire converter.
 *
 * v' = x + bias - leak v. When v reaches +threshold or -threshold, it emits a pulse of
 * that sign, resets v and ignores x for the refractory period. Crossings are solved for.
 *
 * The other models are in firer_models.cc.
 *
 * With self_ranging() parameters it makes a steady train. Each piece must then be the
 * level of one cell of their grid, or of the part of a cell at either end of the train.
 */
class firer
{
public:
    /*!
     * v counts as having arrived within this fraction of the threshold. Operands' areas
     * add up to exactly one threshold at every turn of a + 0 or a * 1, and rounding must
     * not decide whether that pulse exists.
     */
    static constexpr double tolerance = 1e-8;
    //! A smaller v counts as 0, or leaky silence would sink into slow denormals.
    static constexpr double negligible = 1e-100;

    //! Time stands at \p start. Input is ignored until restart().
    firer(reading how, const context& where, double start);
    firer(firer&&) noexcept;
    ~firer();

    //! Reset v and begin a train, now, with a start or a gap.
    void restart(event kind, const train_params& params);
    /*!
     * Take new parameters, at the same rate, at the next pulse. If none comes within
     * max_interval of the last, they take effect then.
     */
    void request(const train_params& params);
    //! Let time pass up to \p time with no input and no leak, as before a restart.
    void skip(double time);
    //! Fire what waits, and move back the pulses that the clock has rounded up past now.
    void end_segment();
    /*!
     * Make a self-ranging firer stop, now, at the time of a sample. Its train reads as 0
     * from that sample's cell on. Only skip() may follow, until it is restarted or
     * resumed.
     */
    void pause(double noise_floor);
    //! Fire again, from the sample whose time is now.
    void resume();
    bool paused() const { return d_paused; }
    //! End the train now.
    void close();

    /*!
     * From now on, only add to the train's total() about as many pulses as would be
     * fired. The cost is then that of the pieces. A self-ranging firer fires all the
     * same.
     */
    void count_only() { d_counting = true; }
    bool counting() const { return d_counting && !d_steady; }

    //! From now on, raise an ASDM's bias and threshold before the signal overloads it.
    void avoid_overload() { d_widens = true; }

    //! From now on, let the clock run on through a new rate. Otherwise its ticks are
    //! counted afresh from item 0, as if the new rate had always held.
    void keep_ticks() { d_keeps_ticks = true; }

    //! Before the first restart(): make its pulses imperfect.
    void spoil(const flaws& wanted) { d_dice = flaw_dice(wanted); }

    //! Integrate a constant up to \p end.
    void fire(double end, double level);
    //! Integrate a polynomial in the time from now, up to \p end.
    void fire(double end, const polynomial& x);
    //! Integrate and remove \p signal up to \p until, or until it has made \p budget
    //! pulses.
    void fire(piece_queue& signal, double until, size_t budget);
    //! Integrate \p n levels, each for one period.
    void fire_steps(const double* levels, size_t n);
    //! Integrate \p n samples, each held for its cell. The first after a restart is now.
    void fire_held(const double* samples, size_t n);
    //! Integrate \p n straight lines, each for one period, through n + 1 \p points.
    void fire_ramps(const double* points, size_t n);

    //! The train, complete up to about now.
    pulse_queue& train() { return d_train; }
    const pulse_queue& train() const { return d_train; }
    //! Bring the train's horizon up to date after calls to fire().
    void publish();

    double now() const { return d_now; }
    //! The last timestamp, or the start.
    double last() const { return d_last; }
    bool started() const { return d_started; }
    //! Whether it chooses bias and threshold itself.
    bool self_ranging() const { return d_steady != nullptr; }
    //! The most that the train of a self-ranging firer trails now(), in sample periods.
    static double steady_hold_back(double grid);
    //! The parameters in force.
    const train_params& params() const { return d_params; }
    //! The level that a delta train has reached.
    double level() const { return d_state.level(); }
    //! Move the origin up by \p items.
    void shift(double items);

private:
    void adopt(const train_params& params);
    void adopt_requested();
    void begin_piece();
    void end_piece(double end, double reached);
    //! Emit a pulse \p u into the piece. True if the parameters changed with it.
    bool emit(double u, double polarity);
    //! The timestamp for a pulse at \p time, which is then the last.
    double stamp(double time);
    void emit_flawed(double time, double polarity);
    bool flawed() const { return d_dice.wanted().any(); }
    double limited(double level);
    void saturate();
    //! How far v must go for a pulse of this \p polarity, in thresholds.
    double bound(double polarity) const { return polarity < 0 ? d_below : d_above; }
    void set_bounds();
    //! Whether a tuned kernel may take the next pieces.
    bool undisturbed() const;
    //! Integrate from 1 to \p n constant pieces, and return how many. Null \p ends are
    //! steps.
    size_t fire_levels(const double* levels, const double* ends, size_t n);
    //! Integrate from 1 to \p n whole pieces from \p first on, and return how many.
    size_t
    fire_curves(const piece_queue& signal, size_t first, size_t n, uint64_t enough);
    //! Integrate the \p n pieces of a curve_run, with plain(i) for those that it leaves.
    template <class Run, class Plain>
    size_t fire_run(const Run& run, size_t n, uint64_t enough, Plain plain);
    //! Give their timestamps to the pulses that a tuned kernel put after the \p first.
    void stamp_from(size_t first);
    // A self-ranging firer; see firer_steady.cc.
    void restart_steady(event kind, const train_params& settings);
    //! Take \p n cells. Null \p ends are steps.
    void take_cells(const double* levels, const double* ends, size_t n);
    void fire_queued_window();
    //! Choose the range for \p seen cells, and fire all but one that is past the window.
    void fire_window(const double* levels, const double* ends, size_t seen);
    //! Make the range \p range, with a mark at the time of the last pulse or at the
    //! start.
    void adopt_range(double range, event kind);
    void fire_cells(const double* levels, const double* ends, size_t cells);

    // The other models; see firer_models.cc.
    //! Deal with a piece that the model does not integrate, and say whether it was one.
    bool fire_by_model(double end, const polynomial& x);
    //! The tuned kernels: take the usual ones among \p n periods, each a line from one
    //! of \p from to one of \p to. They stop at any other, and return how many they took.
    size_t run_by_model(const double* from, const double* to, size_t n);
    size_t run_delta(const double* from, const double* to, size_t n);
    size_t run_asdm(const double* from, const double* to, size_t n);
    void watch_overload(double length, const polynomial& x);
    void fire_delta(double end, const polynomial& x);
    //! Fire until the level is within a threshold of x(until). x is monotonic from \p u.
    void follow_level(const polynomial& x, double u, double until);

    // fire(), for a firer that only counts.
    void count_level(double end, double level);
    void count_curve(double end, const polynomial& x);

    //! fire(), inlined where the degree is a constant.
    void fire_curve(double end, const polynomial& volts);
    double
    crossing(const polynomial& x, double length, double polarity, double v_end) const;

    reading d_how;
    context d_where;
    std::unique_ptr<level_firer> d_tuned;
    std::unique_ptr<steady_state> d_steady;
    ramp_weights d_ramp;
    pulse_queue d_train;
    stamper d_stamper;
    flaw_dice d_dice;

    train_params d_params;
    train_params
        d_model; //!< in sample periods, with the sign that an ASDM's bias has now
    std::optional<train_params> d_requested;
    double d_gain = 1;  //!< thresholds for each volt and period
    double d_limit = 0; //!< the largest input, in thresholds a period
    double d_floor = 0; //!< the most negative, for which a lower threshold may fire
    double d_above = 1;
    double d_below = 1;
    bool d_widens = false;
    bool d_keeps_ticks = false;
    bool d_overloaded = false; //!< and reported

    train_state d_state;     //!< only a delta train needs it
    bool d_levelled = false; //!< whether its start_level has been taken from the signal
    double d_drift = 0;      //!< what noisy thresholds have added to its level
    double d_allowance = 0;  //!< the pulses that it may make before it saturates

    bool d_started = false;
    bool d_paused = false;
    bool d_counting = false;
    double d_now = 0;
    double d_v = 0;    //!< in thresholds
    double d_dead = 0; //!< what is left of the refractory period

    bool d_fired = false;  //!< since the last restart
    double d_began = 0;    //!< the last restart
    double d_last = 0;     //!< the last timestamp, or the start
    double d_earliest = 0; //!< the lowest timestamp that may follow
    double d_marked = 0;   //!< the lowest that jitter may move one back to
    double d_crossed = 0;  //!< when the last pulse would have come without jitter
    double d_saturated = -infinity; //!< when the input was last limited
};

} // namespace gr::ifc::kernel
