// SPDX-License-Identifier: GPL-3.0-or-later
// The size of a signal: |x| of a real one, and the magnitude of a complex one.
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/unary.h>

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
        std::array<double, max_degree> zeros{};
        const int count = x.crossings(0, end - begin, zeros.data());
        for (int i = 0; i <= count; i++) {
            const double now = out.horizon();
            const double cut =
                i < count ? std::min(begin + d_where.snap(zeros[i]), end) : end;
            if (cut > now) {
                const polynomial part = x.shifted(now - begin);
                const double sign = part.integral(cut - now) < 0 ? -1 : 1;
                out.push(cut, part * polynomial{ 0, { sign } });
            }
        }
    }

    context d_where;
};

//! The square root of I^2 + Q^2. That of a curve is followed by parabolas.
class magnitude_operation : public operation
{
public:
    size_t inputs() const override { return 2; }
    void enter(const context& where) override { d_where = where; }
    void begin(double time) override { d_power.start = time; }
    void shift(double items) override { d_power.shift(items); }

    void apply(const signals& in, const signals& out) override
    {
        d_square->apply(in, { &d_power });
        piece_queue& y = *out[0];
        y.degree = d_power.degree == 0 ? 0 : 2;
        for (size_t i = 0; i < d_power.size(); i++) {
            if (y.degree == 0) {
                y.push(d_power.ends[i],
                       polynomial{ 0, { std::sqrt(d_power.coefficients[i]) } });
            } else {
                follow(d_power.shape(i), d_power.ends[i], most_halvings, y);
            }
        }
        d_power.drop(d_power.size());
    }

private:
    static constexpr int most_halvings = 8;
    //! How far a parabola may miss, as a share of the magnitude.
    static constexpr double tolerance = 1e-5;

    // NOLINTNEXTLINE(misc-no-recursion): at most most_halvings deep
    void follow(const polynomial& power, double end, int halvings, piece_queue& out) const
    {
        const double now = out.horizon();
        const double length = end - now;
        const auto root = [&](double share) {
            return std::sqrt(std::max(power(share * length), 0.0));
        };
        const double first = root(0);
        const double middle = root(0.5);
        const double last = root(1);
        const polynomial fit{ 2,
                              { first,
                                (4 * middle - 3 * first - last) / length,
                                2 * (first + last - 2 * middle) / length / length } };
        const double miss = std::abs(fit(length / 4) - root(0.25)) +
                            std::abs(fit(0.75 * length) - root(0.75));
        const double half = d_where.snap(length / 2);
        if (halvings > 0 && miss > tolerance * (first + middle + last) &&
            now + half > now && now + half < end) {
            follow(power, now + half, halvings - 1, out);
            follow(power.shifted(half), end, halvings - 1, out);
        } else {
            out.push(end, fit);
        }
    }

    const std::unique_ptr<operation> d_square = make_magnitude_squared();
    piece_queue d_power;
    context d_where;
};

} // namespace

std::unique_ptr<operation> make_absolute()
{
    return std::make_unique<absolute_operation>();
}

std::unique_ptr<operation> make_magnitude()
{
    return std::make_unique<magnitude_operation>();
}

} // namespace gr::ifc::kernel
