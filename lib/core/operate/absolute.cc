// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/unary.h>

#include "zeros.h"

#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! Cuts each piece at its zeros, and turns the negative parts over.
class absolute_operation : public operation
{
public:
    size_t inputs() const override { return 1; }
    void enter(const context& where) override { d_where = where; }

    void apply(const signals& in, const signals& out) override
    {
        piece_queue& x = *in[0];
        piece_queue& y = *out[0];
        y.degree = x.degree;
        if (x.degree == 0) {
            std::transform(x.coefficients.begin(),
                           x.coefficients.end(),
                           y.coefficients.room(x.size()),
                           [](double level) { return std::abs(level); });
            y.coefficients.commit(x.size());
            y.ends.append(x.ends.begin(), x.size());
        } else {
            for (size_t i = 0; i < x.size(); i++) {
                fold(x.shape(i), x.ends[i], y);
            }
        }
        x.drop(x.size());
    }

private:
    void fold(const polynomial& x, double end, piece_queue& out) const
    {
        const double begin = out.horizon();
        cut_at_zeros(x, begin, end, d_where, [&](double cut, double sign) {
            out.push(cut, x.shifted(out.horizon() - begin) * polynomial{ 0, { sign } });
        });
    }

    context d_where;
};

} // namespace

std::unique_ptr<operation> make_absolute()
{
    return std::make_unique<absolute_operation>();
}

} // namespace gr::ifc::kernel
