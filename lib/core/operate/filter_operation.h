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
class filter_operation : public operation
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
    //! Come to rest, and count time in periods of \p samp_rate from here on.
    virtual void restart(double samp_rate) = 0;
    //! The input is \p x from \p time on. Not called where a constant merely goes on.
    //! A held first sample has in truth been there for a time \p already.
    virtual void turn(double time, const polynomial& x, double already) = 0;
    //! Continue \p out up to \p end, or until it is long enough for a pause.
    virtual void extend(double end, piece_queue& out) = 0;

    context d_where;
    double d_samp_rate = 0; //!< of the input's last start, if any

private:
    void open_piece(double time, const polynomial& x);

    std::deque<mark> d_restarts;
    bool d_prepared = false;
    bool d_paused = false;
    bool d_inside = false;             //!< the input's front piece has been opened
    std::optional<double> d_level = 0; //!< of the last piece, if it was constant
};

} // namespace gr::ifc::kernel
