// SPDX-License-Identifier: GPL-3.0-or-later
// The one-pole low-pass. Its state is exact at the end of every step. In between, the
// output is the cubic with the right value and slope at both ends.
#include <gnuradio/ifc/kernel/filters.h>

#include "filter_operation.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! The first step after the input turns, in time constants. The cubic then errs by
//! step^4 / 384 = 1.6e-4 of the transient, and later steps grow as that decays.
constexpr double first_pole_step = 0.5;
//! After this many time constants the transient, 4e-11 of what it was, is dropped.
constexpr double pole_settling = 24;

class one_pole_operation : public filter_operation
{
public:
    explicit one_pole_operation(double cutoff) : d_cutoff(cutoff) {}

    void shift(double items) override
    {
        filter_operation::shift(items);
        d_turned -= items;
    }

private:
    int prepare(int degree) override { return std::max(degree, 3); }

    void restart(double samp_rate) override
    {
        d_pole = 2 * M_PI * d_cutoff / samp_rate;
        d_x = {};
        d_y = 0;
        d_settled = true;
    }

    void turn(double time, const polynomial& x) override
    {
        d_x = x;
        d_turned = time;
        d_settled = false;
    }

    void extend(double end, piece_queue& out) override
    {
        for (double now = out.horizon(); now < end; now = out.horizon()) {
            const polynomial x = d_x.shifted(now - d_turned);
            const double age = d_pole * (now - d_turned);
            d_settled = d_settled || age >= pole_settling;
            double cut = end;
            if (!d_settled && d_pole * (end - now) > first_pole_step) {
                const double step = first_pole_step * std::exp(age / 4) / d_pole;
                cut = std::min(now + d_where.snap(step), end);
                d_settled = cut <= now; // too quick for the times to tell
            }
            if (d_settled) {
                const polynomial y = steady_response(x);
                out.push(end, y);
                d_y = y(end - now);
            } else {
                out.push(cut, advance(x, cut - now));
            }
        }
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
        const double first = d_pole * (x.c[0] - from);
        const double last = d_pole * (x(length) - d_y);
        return { 3,
                 { from,
                   first,
                   (3 * chord - 2 * first - last) * per_length,
                   (first + last - 2 * chord) * per_length * per_length } };
    }

    const double d_cutoff;
    double d_pole = 1; //!< 1 over the time constant in sample periods
    polynomial d_x;    //!< the input, from d_turned on
    double d_turned = 0;
    double d_y = 0; //!< the output at its horizon
    bool d_settled = true;
};

} // namespace

std::unique_ptr<operation> make_one_pole(double cutoff)
{
    return std::make_unique<one_pole_operation>(require_positive("cutoff", cutoff));
}

} // namespace gr::ifc::kernel
