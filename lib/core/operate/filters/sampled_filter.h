// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/operation.h>

#include <array>
#include <deque>

namespace gr::ifc::kernel {

/*!
 * \brief An operation on the means of its inputs over each sample period.
 *
 * Those are the samples of a steady train. This class keeps them for one or two rails,
 * and says which results are due.
 */
class sampled_filter : public traited_operation
{
public:
    size_t inputs() const final { return d_rails.size(); }
    size_t outputs() const override { return d_rails.size(); }
    void enter(const context& where) final { d_where = where; }
    void begin(double time) final;
    bool paused() const final { return d_paused; }
    void note(size_t port, const mark& m) final;
    void apply(const signals& in, const signals& out) final;
    void shift(double items) final;

protected:
    //! Sums run in this many lanes, in an order that is the same on every processor.
    static constexpr size_t lanes = 8;
    static size_t in_whole_lanes(size_t n) { return (n + lanes - 1) / lanes * lanes; }
    static double sum_of(const std::array<double, lanes>& x)
    {
        return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
    }

    //! Where to find and to put the values of each rail.
    using windows = std::array<const double*, 2>;
    using results = std::array<double*, 2>;

    sampled_filter(size_t rails, rate_ratio ratio);

    //! Take up this rate at the input \p item, and return how many means a result needs.
    virtual size_t design(double samp_rate, int64_t item) = 0;
    //! Forget the past, at a start or a gap.
    virtual void rest() {}
    //! In a pause, once all the means are 0: whether it has rung out, so that its results
    //! are 0 until the pause ends. They are then not computed.
    virtual bool rung_out() { return true; }
    //! So many results have not been computed.
    virtual void passed_over(int64_t /*results*/) {}
    /*!
     * Work out \p n results, from the one numbered next_result(). The first one's means
     * begin at \p oldest. Result m ends with the mean of the item floor(m / ratio).
     */
    virtual void compute(const windows& oldest, size_t n, const results& out) = 0;

    //! Append the results that the next \p n means complete. It calls compute().
    virtual void give(size_t n, const signals& out);
    const double* means(size_t rail) const { return d_rails[rail].means.begin(); }
    //! Append \p count cells to \p out, and return where to write their levels.
    static double* add_cells(piece_queue& out, size_t count);
    //! Append \p count cells of 0, as one piece.
    static void add_zeros(piece_queue& out, int64_t count);

    //! For adopt(): design() again, and keep the past.
    void redesign();
    int64_t next_result() const { return d_ratio.ceil(d_item); }

    const rate_ratio d_ratio;
    context d_where;

private:
    struct restart {
        double time;
        double samp_rate; //!< 0 at the edge of a pause, which forgets nothing
        bool paused;
    };
    struct rail {
        fifo<double> means; //!< the last `d_span - 1`
        std::deque<restart> restarts;
        double began = -infinity;
        bool paused = false;
    };

    //! Follow the restarts that are due, and return how many of \p n periods have none.
    size_t follow_restarts(size_t n);
    void take_means(rail& r, piece_queue& signal, size_t n) const;
    //! In a pause, pass over up to \p whole periods if it is idle, and say whether it
    //! did.
    bool pass_pause(const signals& in, const signals& out, double whole);

    std::vector<rail> d_rails;
    double d_samp_rate = 0; //!< until the first start
    size_t d_span = 1;
    int64_t d_item = 0; //!< of the next mean
    double d_next = 0;  //!< its time
    bool d_paused = false;
    int64_t d_quiet_since = 0; //!< the item at which a rail last paused
    bool d_idle = false;
};

} // namespace gr::ifc::kernel
