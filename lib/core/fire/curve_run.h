// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "model/root.h"
#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/interruption.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::ifc::kernel {

/*!
 * \brief The tuned firer::fire() for many polynomial pieces of one degree.
 *
 * Inside a piece, w runs from 0 to 1, and v' = a(w) - z v, in thresholds. A vector pass
 * finds what each piece adds to v, and bounds a(w). A serial pass then takes the pieces
 * that cannot fire, and those in which v moves steadily towards one threshold. It stops
 * at any other, and leaves it to the plain firer. Nothing in a result depends on where a
 * run begins or ends.
 */
template <int Degree>
class curve_run
{
public:
    static constexpr size_t most = 128;

    //! \p model is in sample periods, and \p limit in thresholds a period.
    curve_run(const train_params& model, double limit, const context& where)
        : d_gain(1 / model.threshold),
          d_bias(model.bias),
          d_leak(model.leak),
          d_limit(limit),
          d_fires(model.refractory == 0),
          d_where(where)
    {
    }

    //! Take \p n pieces, at most `most`, as a piece_queue holds them.
    void load(double start, const double* ends, const double* coefficients, size_t n);
    //! Take \p n straight lines, each one period long, through n + 1 \p points.
    void load_ramps(double start, const double* points, size_t n, const ramp_weights& w);

    //! Integrate from piece \p from, until \p train has \p enough. Returns the next
    //! piece.
    size_t fire(size_t from, double& v, pulse_queue& train, uint64_t enough) const
    {
        return d_leak > 0 ? follow<true>(from, v, train, enough)
                          : follow<false>(from, v, train, enough);
    }

    double begin_of(size_t i) const { return d_bounds[i]; }

private:
    static constexpr size_t order = Degree + 1;
    static constexpr double trigger = 1 - firer::tolerance;
    //! This many terms give exp(z) to 2e-14, for z up to most_leak.
    static constexpr size_t leak_terms = 9;
    static constexpr double most_leak = 0.125;

    using column = std::array<double, most>;
    using shape = std::array<double, order>;

    //! The integral of a polynomial over [0, w], divided by w.
    template <size_t N>
    static std::array<double, N> mean_of(std::array<double, N> a)
    {
        unrolled<N>([&](auto k) { a[k] *= 1.0 / (k + 1); });
        return a;
    }

    shape shape_of(size_t i) const
    {
        shape a;
        unrolled<order>([&](auto k) { a[k] = d_terms[k][i]; });
        return a;
    }

    void charge_with_leak(size_t i, double z);
    void judge(size_t i, double z, double length, bool known);
    template <bool Leaky>
    size_t follow(size_t i, double& v, pulse_queue& train, uint64_t enough) const;
    template <bool Leaky>
    double discharge(size_t i, double v, double v_end, pulse_queue& train) const;

    const double d_gain;
    const double d_bias;
    const double d_leak;
    const double d_limit;
    const bool d_fires; //!< false leaves every pulse to the plain firer
    const context& d_where;

    size_t d_size = 0;
    std::array<double, most + 1> d_bounds;
    std::array<column, order> d_terms; //!< of a(w)
    column d_decays, d_charges;        //!< without a pulse, v ends at decay v + charge
    //! The most that |v| can gain inside a piece. It is 0 for a steady piece, whose end
    //! tells all, and infinite for one that is not fit to take.
    column d_reaches;
};

template <int Degree>
void curve_run<Degree>::load(double start,
                             const double* ends,
                             const double* coefficients,
                             size_t n)
{
    d_size = n;
    d_bounds[0] = start;
    std::copy_n(ends, n, &d_bounds[1]);
    for (size_t i = 0; i < n; i++) {
        const double length = d_bounds[i + 1] - d_bounds[i];
        double scale = d_gain;
        unrolled<order>([&](auto k) {
            scale *= length;
            d_terms[k][i] = (coefficients[i * order + k] + (k == 0 ? d_bias : 0)) * scale;
        });
    }
    vectorized([this, n] {
        const double leak = d_leak;
        if (leak > 0) {
            for (size_t i = 0; i < n; i++) {
                charge_with_leak(i, leak * (d_bounds[i + 1] - d_bounds[i]));
            }
        } else {
            for (size_t i = 0; i < n; i++) {
                d_charges[i] = evaluate(mean_of(shape_of(i)), 1);
            }
        }
        for (size_t i = 0; i < n; i++) {
            const double length = d_bounds[i + 1] - d_bounds[i];
            judge(i, leak * length, length, leak * length <= most_leak);
        }
    });
}

template <int Degree>
void curve_run<Degree>::load_ramps(double start,
                                   const double* points,
                                   size_t n,
                                   const ramp_weights& w)
{
    static_assert(Degree == 1);
    d_size = n;
    d_bounds[0] = start;
    vectorized([this, start, points, size = static_cast<int>(n), &w] {
        const ramp_weights weights = w;
        const double* const x = points;
        const double first = start + 1;
        const int count = size;
        for (int i = 0; i < count; i++) {
            const double from = (x[i] + d_bias) * d_gain;
            const double to = (x[i + 1] + d_bias) * d_gain;
            d_bounds[i + 1] = first + i;
            d_terms[0][i] = from;
            d_terms[1][i] = to - from;
            d_decays[i] = weights.decay;
            d_charges[i] = from * weights.first + to * weights.last;
            judge(i, d_leak, 1, true);
        }
    });
}

//! polynomial::integrate(), with a fixed number of terms.
template <int Degree>
void curve_run<Degree>::charge_with_leak(size_t i, double z)
{
    std::array<double, leak_terms> series;
    double term = 1;
    unrolled<leak_terms>([&](auto j) {
        term /= order + j;
        series[j] = term;
    });
    double moment = evaluate(series, -z);
    double sum = 0;
    unrolled<Degree>([&](auto step) {
        constexpr size_t k = Degree - step;
        sum += d_terms[k][i] * moment;
        moment = (1 - z * moment) * (1.0 / k);
    });
    d_charges[i] = sum + d_terms[0][i] * moment;
    d_decays[i] = 1 - z * moment;
}

//! Set the piece's reach. Its charge and decay are right only if \p known.
template <int Degree>
void curve_run<Degree>::judge(size_t i, double z, double length, bool known)
{
    // a(w) lies between the least and the largest of its Bernstein coefficients.
    shape b = shape_of(i);
    double size = 0;
    double binomial = 1;
    unrolled<order>([&](auto k) {
        size += std::abs(b[k]);
        b[k] *= 1 / binomial;
        binomial = binomial * (Degree - k) / (k + 1);
    });
    double low = b[0];
    double high = b[0];
    unrolled<Degree>([&](auto row) {
        unrolled<Degree - row>([&](auto k) { b[k] += b[k + 1]; });
        low = smaller(low, b[0]);
        high = larger(high, b[0]);
    });
    const bool steady = larger(low, -high) > z;
    const double reach = steady ? 0 : larger(high, -low);
    d_reaches[i] = (known & (size <= d_limit * length)) ? reach : infinity;
}

template <int Degree>
template <bool Leaky>
size_t
curve_run<Degree>::follow(size_t i, double& v, pulse_queue& train, uint64_t enough) const
{
    double now = v;
    for (; i < d_size; i++) {
        const double next = (Leaky ? now * d_decays[i] : now) + d_charges[i];
        if (larger(std::abs(next), std::abs(now) + d_reaches[i]) < trigger) {
            now = next;
        } else if (d_reaches[i] == 0 && d_fires && std::abs(now) < trigger &&
                   d_leak * (d_bounds[i + 1] - d_bounds[i]) <= most_leak &&
                   train.total() < enough) {
            now = discharge<Leaky>(i, now, next, train);
        } else {
            break;
        }
        if (Leaky && __builtin_expect(std::abs(now) < firer::negligible, 0)) {
            asm volatile(""); // a branch keeps this test out of the chain of additions
            now = 0;
        }
    }
    v = now;
    return i;
}

// Fire the pulses of a steady piece, which would else take v to v_end, and return v. With
// E(w) = exp(z w), v E is `base` plus the integral of a E, and a pulse takes E off
// `base`.
template <int Degree>
template <bool Leaky>
[[gnu::flatten]] double
curve_run<Degree>::discharge(size_t i, double v, double v_end, pulse_queue& train) const
{
    constexpr size_t terms = Leaky ? leak_terms : 1;
    const double polarity = std::copysign(1.0, v_end);
    const double length = d_bounds[i + 1] - d_bounds[i];
    const double z = Leaky ? d_leak * length : 0;

    shape a = shape_of(i);
    unrolled<order>([&](auto k) { a[k] *= polarity; });
    std::array<double, terms> growth;
    std::array<double, Degree + terms> area;
    double term = 1;
    unrolled<terms>([&](auto j) {
        growth[j] = term;
        unrolled<order>([&](auto k) {
            area[j + k] = j == 0 || k == Degree ? a[k] * term : area[j + k] + a[k] * term;
        });
        term *= z * (1.0 / (j + 1));
    });
    area = mean_of(area);
    // The parabola that meets v E - E at both ends, and has its first slope.
    const double rate = a[0] - z;
    const double bend = evaluate(area, 1) - (evaluate(growth, 1) - 1) - rate;

    double base = polarity * v;
    double left = polarity * v_end;
    double w = 0;
    do {
        const double rest = 1 - base;
        const double guess =
            2 * rest / (rate + std::sqrt(larger(rate * rate + 4 * bend * rest, 0)));
        if (left <= 1) {
            w = 1;
        } else if (Degree == 1 && !Leaky) {
            w = larger(guess, w);
        } else {
            const auto excess = [&](double at) {
                const double e = evaluate(growth, at);
                return std::pair(base - e + at * evaluate(area, at),
                                 e * (evaluate(a, at) - z));
            };
            w = rising_root(excess, w, 1, guess);
        }
        train.push(smaller(d_bounds[i] + d_where.snap(w * length), d_bounds[i + 1]),
                   static_cast<int8_t>(polarity));
        checkpoint(train.size());
        const double e = evaluate(growth, w);
        base -= e;
        left = larger(left - (Leaky ? e * d_decays[i] : 1), 0);
    } while (left >= trigger);
    return polarity * left;
}

} // namespace gr::ifc::kernel
