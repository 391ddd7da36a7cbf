// SPDX-License-Identifier: GPL-3.0-or-later
// The firer over many pieces: the tuned kernels where they apply, else one piece at a
// time.
#include <gnuradio/ifc/kernel/firer.h>

#include "level_firer.h"
#include "vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

bool firer::undisturbed() const { return !d_requested && d_dead == 0 && tuned(); }

size_t firer::fire_levels(const double* levels, const double* ends, size_t n)
{
    const level_run run{ levels, ends,   std::min(n, level_run::most),
                         d_now,  d_gain, d_model.leak,
                         d_limit };
    const size_t before = d_train.size();
    const size_t taken =
        undisturbed() && d_model.refractory == 0 ? d_tuned->fire(run, d_v, d_train) : 0;
    if (taken == 0) {
        fire(run.end_of(0), levels[0]);
        return 1;
    }
    d_now = run.end_of(taken - 1);
    if (d_train.size() > before) {
        for (size_t i = d_stamper.period() > 0 ? before : d_train.size() - 1;
             i < d_train.size();
             i++) {
            d_train.times[i] = stamp(d_train.times[i]);
        }
    }
    return taken;
}

void firer::fire(piece_queue& signal, double until, size_t budget)
{
    const uint64_t enough = d_train.total() + budget;
    if (!d_started) {
        skip(std::min(signal.horizon(), until));
    } else if (signal.degree > 0) {
        fire_curves(signal, until, enough);
    } else {
        const size_t whole =
            std::upper_bound(signal.ends.begin(), signal.ends.end(), until) -
            signal.ends.begin();
        size_t i = 0;
        while (i < whole && d_train.total() < enough) {
            i += fire_levels(&signal.coefficients[i], &signal.ends[i], whole - i);
        }
        if (i == whole && i < signal.size() && d_now < until) {
            fire(until, signal.coefficients[i]);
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

void firer::fire_ramps(const double* points, size_t n)
{
    const polynomial flat{ 1, { 1, 0 } };
    const polynomial rising{ 1, { 0, 1 } };
    for (size_t i = 0; i < n;) {
        // A ramp that cannot reach a threshold needs only its weighted sum.
        const double leak = d_model.leak;
        const double gain = d_gain;
        if (leak != d_ramp.leak) {
            const double last = rising.integrate(0, leak, 1);
            d_ramp = { leak, std::exp(-leak), flat.integrate(0, leak, 1) - last, last };
        }
        if (undisturbed()) {
            const ramp_weights w = d_ramp;
            const size_t from = i;
            double v = d_v;
            for (; i < n; i++) {
                const double a = points[i] * gain;
                const double b = points[i + 1] * gain;
                if (!(std::abs(v) + std::max(std::abs(a), std::abs(b)) < 1 - tolerance)) {
                    break;
                }
                v = v * w.decay + (a * w.first + b * w.last);
                if (__builtin_expect(std::abs(v) < negligible, 0)) {
                    v = 0;
                }
            }
            d_v = v;
            d_now += static_cast<double>(i - from);
        }
        if (i < n) {
            fire_ramp(points[i], points[i + 1]);
            i++;
        }
    }
}

} // namespace gr::ifc::kernel
