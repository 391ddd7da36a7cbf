// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/formula.h>

#include <bitset>
#include <deque>

namespace gr::ifc::kernel {

//! Decides whether a formula's step saturates outside its domain, and reports that.
class saturations
{
public:
    saturations(const formula& program, const formula_settings& settings);

    // These follow operation's.
    void enter(const context& where) { d_where = where; }
    void note(size_t port, const mark& m);
    void ended(size_t port, double time, double overdue);
    std::optional<double> take(double until);
    void shift(double items);

    double limit() const { return d_limit; }
    void set_limit(double limit) { d_limit = limit; }
    const context& where() const { return d_where; }

    /*!
     * From this time on, the operand that decides the domain of \p step is unknown, since
     * a train was cut short. There the step gives 0 where it would saturate.
     */
    double unknown_from(size_t step) const;
    //! A step with this \p code has shaped a result by saturating, over this time.
    void add(opcode code, double from, double to);

private:
    struct input {
        double cut = infinity;
        double resumed = -infinity; //!< its last start or gap
    };

    double d_limit;
    const double d_sample_period;
    context d_where;
    std::vector<input> d_inputs;
    std::vector<std::bitset<most_formula_inputs>> d_deciders; //!< for each step
    std::bitset<32> d_reported;                               //!< by opcode
    double d_last = -infinity; //!< where the last saturation ended
    std::deque<double> d_begun;
};

} // namespace gr::ifc::kernel
