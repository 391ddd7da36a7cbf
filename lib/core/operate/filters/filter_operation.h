// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <deque>

namespace gr::ifc::kernel {

/*!
 * \brief A causal operation on one signal, with a memory that is measured in seconds.
 *
 * This class hands over the input a piece at a time, and says when to forget the past.
 */
class filter_operation : public traited_operation
{
public:
    size_t inputs() const final { return 1; }
    void enter(const context& where) final { d_where = where; }
    bool paused() const final { return d_paused; }
    void note(size_t port, const mark& m) final;
    void apply(const signals& in, const signals& out) final;
    void shift(double items) override;

protected:
    //! A filter pauses once its output has about this many pieces, which fit the cache.
    static constexpr size_t pieces_per_turn = 4096;

    //! The degree of the output, for an input of \p degree. Called once, first.
    virtual int prepare(int degree) = 0;
    //! Come to rest at \p m, and count time in periods of its rate from here on.
    virtual void restart(const mark& m) = 0;
    //! The input is \p x from \p time on. Not called where a constant merely goes on.
    //! A held first sample has in truth been there for a time \p already.
    virtual void turn(double time, const polynomial& x, double already) = 0;
    //! Continue \p out up to \p end, or until it is long enough for a pause.
    virtual void extend(double end, piece_queue& out) = 0;
    //! Instead of those two, take many pieces of \p x at once, from \p first on and no
    //! further than \p until. Return how many.
    virtual size_t take_run(const piece_queue& /*x*/,
                            size_t /*first*/,
                            double /*until*/,
                            piece_queue& /*out*/)
    {
        return 0;
    }

    //! For adopt(): call turn() where the output goes on, though the input does not turn.
    void turn_again() { d_turning = true; }

    context d_where;
    mark d_start; //!< the input's last start or gap; before the first, a rate of 1

private:
    //! Where the next restart takes effect.
    double next_onset() const;
    void open_piece(double time, const polynomial& x);

    std::deque<mark> d_restarts;
    bool d_prepared = false;
    bool d_started = false;
    bool d_turning = false;
    bool d_paused = false;
    bool d_inside = false;             //!< the input's front piece has been opened
    std::optional<double> d_level = 0; //!< of the last piece, if it was constant
};

} // namespace gr::ifc::kernel
