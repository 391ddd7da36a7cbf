// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "hold_reader.h"

#include <gnuradio/ifc/kernel/sample_grid.h>

#include <optional>
#include <vector>

namespace gr::ifc::kernel {

/*!
 * \brief Reads a train of held samples as those samples, and any other as hold_reader
 * does.
 *
 * An interval inside one cell gives that cell's sample. One that crosses an edge ties two
 * cells together, so the cells with pulses form a chain, and least squares solves it in
 * one pass each way. What the pulses leave open stays as "hold" would read it.
 *
 * In a steady train, a cell that an interval fills by half is settled at once, which cuts
 * the chain. A self-ranging converter never makes two unsettled cells in a row.
 */
class exact_reader : public hold_reader
{
public:
    exact_reader(reading how, const context& where, double start)
        : hold_reader(how, where, start)
    {
    }

    double hold_back(const train_params& params) const override;
    void shift(double items) override;

private:
    //! A mean, and the variance of its error.
    struct belief {
        double mean = 0;
        double variance = 0;

        //! Learn that weight * x is \p value, but for an error of variance \p noise.
        belief told(double weight, double value, double noise) const;
    };

    //! An interval that crosses an edge. Its level is a weighted mean of the cell where
    //! it begins, the cells with no pulse after that, and the cell where it ends.
    struct link {
        double begin = 0;
        double end = 0;
        double level = 0;
        double area = 0; //!< the level times the length
        double left = 0;
        double right = 0;
        double spread = 0; //!< the variance that the cells in between add to the level
    };

    //! A cell with a pulse, or the first of a run.
    struct node {
        int64_t cell = 0;
        link entry;      //!< from the node before
        double area = 0; //!< with `seen`, the cell's mean by "hold"
        double seen = 0;
        double inner = 0; //!< the mean of the intervals inside the cell
        double inner_length = 0;
        double drive = 0;    //!< the largest |signal + bias| that touches it
        double bias = 0;     //!< likewise
        belief known;        //!< from all up to its own end; then the solution
        bool passed = false; //!< its piece has been made
    };

    void intervals(const double* times, const int8_t* polarities, size_t n) override;
    void take(const interval& next) override;
    void take_usual(const double* ends, const double* levels, size_t n) override;
    bool adjoins(double time) const override
    {
        return d_exact || hold_reader::adjoins(time);
    }
    double covered() const override
    {
        return d_exact ? -infinity : hold_reader::covered();
    }
    void silence(double time) override;
    void end_segment(double time) override;
    double onset_of(const mark& m) const override;
    void follow(const mark& m) override;

    //! Take the chain through the seam, from the \p old grid to d_grid.
    void carry_chain(const sample_grid& old);
    //! Where \p cell begins, among the pieces.
    double edge(int64_t cell) const { return d_seam.place(d_grid.edge(cell)); }

    void touch(node& n, const interval& next, double length) const;
    void take_inner(const interval& next);
    void take_link(const interval& next, int64_t cell);
    //! How far the last node's sample may be from \p held, its mean by "hold".
    double doubt_of(double held) const;
    //! All that the pulses so far, and the nodes before, say of the last node.
    belief believe_last() const;
    //! The last node's sample is \p last. Solve backwards, and pass on \p count nodes.
    void pass_on(double last, size_t count, double end = infinity);
    void settle();
    //! Make the chain one settled node, whose piece has been made.
    void anchor(int64_t cell, double level, double length);
    //! Whether the last pulse settled its cell, so that take_steady() may go on.
    bool anchored() const;
    //! The tuned intervals(), for whole cells. times[-1] is the last pulse. Returns the
    //! pulses taken.
    size_t take_steady(const double* times, size_t n);
    void push_sample(double end, double level, double bias);
    //! A pulse this close to the edge of a cell lies on it, in sample periods.
    double edge_tie() const;
    //! How far a time may be off but for the clock, in sample periods.
    double rounding() const;
    //! The variance of a mean over \p length, from the rounding of its two times.
    double noise_of(double drive, double length) const;
    //! Likewise for the link into node \p i.
    double noise_into(size_t i) const;

    bool d_exact = false;
    bool d_settles = false; //!< whether half a cell is enough to go by
    sample_grid d_grid;
    std::vector<node> d_chain;
    std::vector<double> d_solution;
    std::optional<double> d_last_sample; //!< before the last start, if it reached that
};

//! A sample this small, beside its bias and for each unit of rounding, is read as just 0.
inline constexpr double exact_zero = 4;

/*!
 * The sample of a cell with one pulse, between two settled cells. The two intervals that
 * meet at the pulse hold its area, and parts of theirs: from \p begin to \p from, where
 * it begins, and from \p to, where it ends, to \p end.
 */
inline double between_settled(double areas,
                              double begin,
                              double from,
                              double to,
                              double end,
                              double before,
                              double after,
                              double per_period)
{
    return (areas - (before * (from - begin) + after * (end - to))) * per_period;
}

} // namespace gr::ifc::kernel
