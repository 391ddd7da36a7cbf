// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/mixing.h>

#include "merge.h"

#include <array>

namespace gr::ifc::kernel {

namespace {

//! x + sign * y
polynomial signed_sum(polynomial x, double sign, const polynomial& y)
{
    x.degree = std::max(x.degree, y.degree);
    for (int k = 0; k <= y.degree; k++) {
        x.c[k] += sign * y.c[k];
    }
    return x;
}

double signed_sum(double x, double sign, double y) { return x + sign * y; }

//! Cuts all four inputs at each other's piece ends, once for both outputs.
class complex_product_operation : public operation
{
public:
    explicit complex_product_operation(bool conjugate) : d_sign(conjugate ? -1 : 1) {}

    size_t inputs() const override { return rails; }
    size_t outputs() const override { return 2; }

    void apply(const signals& in, const signals& out) override
    {
        out[0]->degree = out[1]->degree = std::max(in[0]->degree, in[1]->degree) +
                                          std::max(in[2]->degree, in[3]->degree);
        const places used = out[0]->degree == 0 ? mix_levels(in, *out[0], *out[1])
                                                : mix_curves(in, *out[0], *out[1]);
        for (size_t r = 0; r < rails; r++) {
            in[r]->drop(used[r]);
        }
    }

private:
    static constexpr size_t rails = 4;
    using places = std::array<size_t, rails>;

    template <class T>
    static std::pair<T, T> product(const std::array<T, rails>& x, double sign)
    {
        return { signed_sum(x[0] * x[2], -sign, x[1] * x[3]),
                 signed_sum(x[1] * x[2], sign, x[0] * x[3]) };
    }

    //! How many pieces can be made before any input can run out.
    static size_t safe_steps(const signals& in, const places& at)
    {
        size_t steps = SIZE_MAX;
        for (size_t r = 0; r < rails; r++) {
            steps = std::min(steps, in[r]->size() - at[r]);
        }
        return steps;
    }

    places mix_levels(const signals& in, piece_queue& i, piece_queue& q) const
    {
        std::array<const double*, rails> ends{};
        std::array<const double*, rails> levels{};
        size_t most = 0;
        for (size_t r = 0; r < rails; r++) {
            ends[r] = in[r]->ends.begin();
            levels[r] = in[r]->coefficients.begin();
            most += in[r]->size();
        }
        double* cuts = i.ends.room(most);
        double* real = i.coefficients.room(most);
        double* imaginary = q.coefficients.room(most);
        const double sign = d_sign;
        places at{};
        size_t n = safe_steps(in, at);
        const auto aligned = [&](size_t r) {
            return std::equal(ends[0], ends[0] + n, ends[r]);
        };
        n = aligned(1) && aligned(2) && aligned(3) ? n : 0;
        // Samples on one grid need no merging.
        vectorized([=] {
#pragma omp simd
            for (size_t k = 0; k < n; k++) {
                const double a = levels[0][k], b = levels[1][k], c = levels[2][k],
                             d = levels[3][k];
                cuts[k] = ends[0][k];
                real[k] = signed_sum(a * c, -sign, b * d);
                imaginary[k] = signed_sum(b * c, sign, a * d);
            }
        });
        at.fill(n);
        while (const size_t steps = safe_steps(in, at)) {
            auto [a, b, c, d] = at;
            for (const size_t stop = n + steps; n < stop; n++) {
                const std::array<double, rails> next{
                    ends[0][a], ends[1][b], ends[2][c], ends[3][d]
                };
                const double end =
                    std::min(std::min(next[0], next[1]), std::min(next[2], next[3]));
                const auto z = product<double>(
                    { levels[0][a], levels[1][b], levels[2][c], levels[3][d] }, sign);
                cuts[n] = end;
                real[n] = z.first;
                imaginary[n] = z.second;
                a += next[0] <= end;
                b += next[1] <= end;
                c += next[2] <= end;
                d += next[3] <= end;
            }
            at = { a, b, c, d };
        }
        q.ends.append(cuts, n);
        i.ends.commit(n);
        i.coefficients.commit(n);
        q.coefficients.commit(n);
        return at;
    }

    places mix_curves(const signals& in, piece_queue& i, piece_queue& q) const
    {
        places at{};
        std::array<polynomial, rails> shapes;
        while (safe_steps(in, at) > 0) {
            double end = infinity;
            for (size_t r = 0; r < rails; r++) {
                end = std::min(end, in[r]->ends[at[r]]);
                shapes[r] =
                    in[r]->shape(at[r]).shifted(i.horizon() - in[r]->begin_of(at[r]));
            }
            const auto z = product(shapes, d_sign);
            i.push(end, z.first);
            q.push(end, z.second);
            for (size_t r = 0; r < rails; r++) {
                at[r] += in[r]->ends[at[r]] == end;
            }
        }
        return at;
    }

    const double d_sign; //!< of b's imaginary part
};

class magnitude_squared_operation : public operation
{
public:
    size_t inputs() const override { return 2; }

    void apply(const signals& in, const signals& out) override
    {
        const auto power = [](const auto& i, const auto& q) {
            return signed_sum(i * i, 1, q * q);
        };
        out[0]->degree = 2 * std::max(in[0]->degree, in[1]->degree);
        if (out[0]->degree == 0) {
            merge_levels(*in[0], *in[1], *out[0], power);
        } else {
            merge(*in[0], *in[1], *out[0], power);
        }
    }
};

} // namespace

std::unique_ptr<operation> make_complex_product(bool conjugate)
{
    return std::make_unique<complex_product_operation>(conjugate);
}

std::unique_ptr<operation> make_magnitude_squared()
{
    return std::make_unique<magnitude_squared_operation>();
}

} // namespace gr::ifc::kernel
