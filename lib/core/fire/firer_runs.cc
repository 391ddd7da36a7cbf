// SPDX-License-Identifier: GPL-3.0-or-later
// The firer over many pieces: the tuned kernels where they apply, else one piece at a
// time.
#include <gnuradio/ifc/kernel/firer.h>
#include <gnuradio/ifc/kernel/interpolator.h>

#include "curve_run.h"
#include "level_firer.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

bool firer::undisturbed() const
{
    return !d_requested && !d_counting && !flawed() && d_model.classic() && tuned();
}

size_t firer::fire_levels(const double* levels, const double* ends, size_t n)
{
    if (d_steady) {
        take_cells(levels, ends, n);
        return n;
    }
    if (const size_t taken = ends ? 0 : run_by_model(levels, levels, n)) {
        return taken;
    }
    const level_run run{ levels,  ends,        std::min(n, level_run::most),
                         d_now,   d_gain,      d_model.leak,
                         d_limit, d_model.bias };
    const size_t before = d_train.size();
    const size_t taken = undisturbed() && d_dead == 0 && d_model.refractory == 0
                             ? d_tuned->fire(run, d_v, d_train)
                             : 0;
    if (taken == 0) {
        fire(run.end_of(0), levels[0]);
        return 1;
    }
    d_now = run.end_of(taken - 1);
    stamp_from(before);
    return taken;
}

void firer::stamp_from(size_t first)
{
    const size_t n = d_train.size();
    if (first == n) {
        return;
    }
    double* const times = d_train.times.begin();
    if (d_stamper.period() > 0 && n - first > 8) {
        times[first] = stamp(times[first]);
        first +=
            1 + d_stamper.round_apart(d_train.origin, times + first + 1, n - first - 2);
        d_earliest = times[first - 1];
    }
    // Only the last has anything to tell, unless a clock rounds them, or has rounded an
    // earlier pulse up past them.
    const bool all = d_stamper.period() > 0 || times[first] < d_earliest;
    for (size_t i = all ? first : n - 1; i < n; i++) {
        times[i] = stamp(times[i]);
    }
}

template <class Run, class Plain>
size_t firer::fire_run(const Run& run, size_t n, uint64_t enough, Plain plain)
{
    d_tuned->forget();
    size_t i = 0;
    while (i < n && d_train.total() < enough) {
        if (d_dead == 0) {
            const size_t before = d_train.size();
            i = run.fire(i, d_v, d_train, enough);
            d_now = run.begin_of(i);
            stamp_from(before);
        }
        if (i < n && d_train.total() < enough) {
            plain(i++);
        }
    }
    return i;
}

size_t
firer::fire_curves(const piece_queue& signal, size_t first, size_t n, uint64_t enough)
{
    const auto plain = [&](size_t i) {
        fire(signal.ends[first + i], signal.shape(first + i));
    };
    const auto in_a_run = [&](auto degree) {
        curve_run<degree> run(d_model, d_limit, d_where);
        const size_t count = std::min(n, run.most);
        run.load(d_now,
                 &signal.ends[first],
                 &signal.coefficients[first * (degree + 1)],
                 count);
        return fire_run(run, count, enough, plain);
    };
    if (undisturbed()) {
        if (signal.degree == 3) {
            return in_a_run(std::integral_constant<int, 3>());
        }
        if (signal.degree == 6) {
            return in_a_run(std::integral_constant<int, 6>());
        }
        if (signal.degree == interpolator::degree) {
            return in_a_run(std::integral_constant<int, interpolator::degree>());
        }
    }
    plain(0);
    return 1;
}

void firer::fire(piece_queue& signal, double until, size_t budget)
{
    const uint64_t enough = d_train.total() + budget;
    if (!d_started) {
        skip(std::min(signal.horizon(), until));
    } else {
        const size_t whole =
            std::upper_bound(signal.ends.begin(), signal.ends.end(), until) -
            signal.ends.begin();
        size_t i = 0;
        while (i < whole && d_train.total() < enough) {
            i += signal.degree > 0
                     ? fire_curves(signal, i, whole - i, enough)
                     : fire_levels(&signal.coefficients[i], &signal.ends[i], whole - i);
        }
        if (i == whole && i < signal.size() && d_now < until) {
            signal.degree > 0 ? fire(until, signal.shape(i))
                              : fire(until, signal.coefficients[i]);
        }
    }
    signal.drop_before(d_now);
}

void firer::fire_steps(const double* levels, size_t n)
{
    for (size_t i = 0; i < n;) {
        i += fire_levels(levels + i, nullptr, n - i);
    }
}

void firer::fire_held(const double* samples, size_t n)
{
    if (n > 0 && d_now == d_began) {
        fire(d_now + 0.5, *samples++);
        n--;
    }
    fire_steps(samples, n);
}

void firer::fire_ramps(const double* points, size_t n)
{
    for (size_t done = 0; done < n;) {
        const double* from = points + done;
        const auto plain = [&](size_t i) {
            fire(d_now + 1, polynomial{ 1, { from[i], from[i + 1] - from[i] } });
        };
        if (!undisturbed()) {
            const size_t taken = run_by_model(from, from + 1, n - done);
            if (done + taken < n) {
                plain(taken);
            }
            done += taken + 1;
            continue;
        }
        if (const double leak = d_model.leak; leak != d_ramp.leak) {
            const double flat = polynomial{ 1, { 1, 0 } }.integrate(0, leak, 1);
            const double last = polynomial{ 1, { 0, 1 } }.integrate(0, leak, 1);
            d_ramp = { leak, std::exp(-leak), flat - last, last };
        }
        curve_run<1> run(d_model, d_limit, d_where);
        const size_t count = std::min(n - done, run.most);
        run.load_ramps(d_now, from, count, d_ramp);
        done += fire_run(run, count, UINT64_MAX, plain);
    }
}

} // namespace gr::ifc::kernel
