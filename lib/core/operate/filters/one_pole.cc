// SPDX-License-Identifier: GPL-3.0-or-later
// The one-pole low-pass. Its state is exact at the end of every step. In between, the
// output is a cubic with the right area, and the right value at both ends.
#include <gnuradio/ifc/kernel/filters.h>

#include "filter_operation.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! The first step after the input turns, in time constants. The cubic then errs by
//! step^4 / 384 = 1.6e-4 of the transient.
constexpr double first_pole_step = 0.5;
//! Steps grow by e in this many time constants. That is slow, because the last pulse of a
//! burst often comes far out in the tail, where its time hangs on the smallest areas.
constexpr double pole_step_growth = 24;
//! Over a shorter step the cubic's area errs by less than its correction would.
constexpr double negligible_pole_step = 1e-3;
//! After this many time constants the transient, 2e-16 of what it was, is dropped.
constexpr double pole_settling = 36;

class one_pole_operation : public filter_operation
{
public:
    explicit one_pole_operation(double cutoff) : d_cutoff(cutoff) {}

    void shift(double items) override
    {
        filter_operation::shift(items);
        d_turned -= items;
        d_cut -= items;
    }

    void adopt(const operation& fresh) override
    {
        d_cutoff = dynamic_cast<const one_pole_operation&>(fresh).d_cutoff;
        d_pole = 2 * M_PI * d_cutoff / d_start.params.samp_rate;
        turn_again();
    }

private:
    int prepare(int degree) override { return std::max(degree, 3); }

    void restart(const mark& m) override
    {
        d_pole = 2 * M_PI * d_cutoff / m.params.samp_rate;
        d_x = {};
        d_y = 0;
        d_settled = true;
    }

    void turn(double time, const polynomial& x, double already) override
    {
        if (already > 0) {
            d_y = -x.c[0] * std::expm1(-d_pole * already);
        }
        d_x = x;
        d_turned = d_cut = time;
        d_settled = false;
    }

    void extend(double end, piece_queue& out) override
    {
        for (double now = out.horizon(); now < end; now = out.horizon()) {
            const polynomial x = d_x.shifted(now - d_turned);
            if (!d_settled && now >= d_cut) {
                plan_step(now);
            }
            if (d_settled) {
                const polynomial y = steady_response(x);
                out.push(end, y);
                d_y = y(end - now);
            } else {
                // A pause is one long piece, and is to be as exact as the cells around
                // it.
                const double cell =
                    d_start.params.steady() ? d_start.params.grid_in_periods() : infinity;
                const double cut = end - now > 2 * cell
                                       ? std::min(d_cut, now + d_where.snap(cell))
                                       : std::min(d_cut, end);
                out.push(cut, advance(x, cut - now));
            }
        }
    }

    //! Steps count from the turn, so a stream's cuts in silence do not move later ones.
    void plan_step(double now)
    {
        const double age = d_pole * (now - d_turned);
        const double growth = age > 0 ? std::exp(age / pole_step_growth) : 1;
        d_cut = now + d_where.snap(first_pole_step * growth / d_pole);
        d_settled = age >= pole_settling || d_cut <= now; // or too quick for the times
    }

    //! y = x - y' / pole, solved from the highest power down.
    polynomial steady_response(polynomial x) const
    {
        for (int k = x.degree; k >= 1; k--) {
            x.c[k - 1] -= k * x.c[k] / d_pole;
        }
        return x;
    }

    //! Move the state on by \p length, and return the output on the way.
    polynomial advance(const polynomial& x, double length)
    {
        const double from = d_y;
        d_y = d_pole * x.integrate(from / d_pole, d_pole, length);
        const double per_length = 1 / length;
        const double chord = (d_y - from) * per_length;
        double first = d_pole * (x.c[0] - from);
        double last = d_pole * (x(length) - d_y);
        if (d_pole * length > negligible_pole_step) {
            // An error in area would add up in the firer. Bend the cubic to remove it.
            const double mean = x.integral(length) * per_length - chord / d_pole;
            const double bend =
                6 * (mean - (from + d_y) / 2) * per_length - (first - last) / 2;
            first += bend;
            last -= bend;
        }
        return { 3,
                 { from,
                   first,
                   (3 * chord - 2 * first - last) * per_length,
                   (first + last - 2 * chord) * per_length * per_length } };
    }

    double d_cutoff;
    double d_pole = 1; //!< 1 over the time constant in sample periods
    polynomial d_x;    //!< the input, from d_turned on
    double d_turned = 0;
    double d_cut = 0; //!< where the present step ends
    double d_y = 0;   //!< the output at its horizon
    bool d_settled = true;
};

} // namespace

std::unique_ptr<operation> make_one_pole(double cutoff)
{
    return std::make_unique<one_pole_operation>(require_positive("cutoff", cutoff));
}

} // namespace gr::ifc::kernel
