// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "saturations.h"

namespace gr::ifc::kernel {

/*!
 * \brief Works a formula out on curved pieces, one piece at a time.
 *
 * Sums and products are exact. A step with a corner or a jump cuts the piece there, a
 * quotient is a power series, and any other function is followed by parabolas.
 */
class curve_evaluator
{
public:
    //! Both must outlive it. The constants of \p program may change between calls.
    curve_evaluator(const formula& program, saturations& limits)
        : d_program(program), d_limits(limits)
    {
    }

    void apply(const signals& in, const signals& out);

private:
    struct curve {
        polynomial x;
        opcode cause = opcode::input; //!< or a step that has shaped it by saturating
    };
    //! A step's value over a part of a piece.
    struct part {
        double end;
        curve value;
    };
    //! A part of a piece, with the values of the steps before `values.size()`.
    struct stretch {
        double begin;
        double end;
        std::vector<curve> values;
    };

    int degree_of(const formula::step& step) const;
    void finish(stretch& now, const signals& out);
    //! Fill d_parts with the value of the next step.
    void evaluate(const stretch& now);
    template <class Part>
    void cut_at_zeros(const polynomial& x, double begin, double end, Part take);
    void divide(
        const polynomial& a, const polynomial& b, double begin, double end, int halvings);
    template <class Value>
    void follow(const Value& value, double from, double begin, double end, int halvings);
    void follow_function(opcode code,
                         const polynomial& a,
                         const polynomial& b,
                         const stretch& now);
    void follow_angle(const polynomial& q, const polynomial& i, const stretch& now);
    //! \p value, or what stands for it from \p begin on if it saturates.
    curve bounded(opcode code, double value, double begin) const;
    bool may_cut() const { return d_parts.size() < d_allowance; }

    const formula& d_program;
    saturations& d_limits;
    std::vector<int> d_degrees; //!< the most that each step's value can have
    stretch d_now{};
    std::vector<stretch> d_later; //!< of the present piece, the earliest last
    std::vector<part> d_parts;
    size_t d_allowance = 0; //!< the parts that the present piece may still be cut into
    double d_unknown = 0;   //!< saturations::unknown_from() for the present step
};

} // namespace gr::ifc::kernel
