// SPDX-License-Identifier: GPL-3.0-or-later
#include "level_firer.h"
#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/firer.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

constexpr int area_bits = 45;
constexpr int64_t area_unit = int64_t{ 1 } << area_bits; //!< one threshold
constexpr auto area_slack_units = static_cast<int64_t>(firer::tolerance * area_unit);
constexpr int64_t reach =
    area_unit - area_slack_units - 1; //!< the largest v that does not fire
constexpr double trigger = 1 - firer::tolerance;
//! Leaky steps with more leak than this are taken as pieces.
constexpr double most_step_leak = 0.25;

//! The net count of pulses once the area is \p sum. A pulse that is all but due takes
//! what it lacks.
inline int64_t settle(int64_t& sum, int64_t net)
{
    const int64_t least = (sum + area_slack_units) >> area_bits;
    const int64_t most = (sum - area_slack_units + area_unit - 1) >> area_bits;
    const int64_t next = std::min(std::max(net, least), most);
    if (__builtin_expect(least == most, 0)) {
        asm volatile(""); // or the compiler makes the unpredictable tests below first
        sum = next > net   ? std::max(sum, next * area_unit)
              : next < net ? std::min(sum, next * area_unit)
                           : sum;
    }
    return next;
}

//! Note \p n pulses of \p piece. It writes whole groups of 16, so that few need a branch.
inline void claim(uint8_t* owners, size_t piece, size_t n)
{
    std::memset(owners, static_cast<int>(piece), 16);
    for (size_t k = 16; __builtin_expect(k < n, 0); k += 16) {
        std::memset(owners + k, static_cast<int>(piece), 16);
    }
}

} // namespace

level_firer::level_firer(const context& where)
    : d_rounder(where.rounder()), d_owners(most_pulses)
{
}

inline size_t level_firer::admit(const level_run& run)
{
    const int n = static_cast<int>(run.size);
    const double start = run.start;
    d_bounds[0] = start;
    if (run.ends) {
        std::copy_n(run.ends, n, &d_bounds[1]);
    } else {
        for (int i = 0; i < n; i++) {
            d_bounds[i + 1] = start + (i + 1);
        }
    }
    const double longest = quick_expm1_limit / run.leak;
    const auto fit = [&, limit = run.limit](size_t i) -> bool {
        const double length = d_bounds[i + 1] - d_bounds[i];
        const double size = std::abs(d_inputs[i]);
        return (size <= limit) & (size * length <= most_area) & (length <= longest);
    };
    const double gain = run.gain;
    const double bias = run.bias;
    const double* levels = run.levels;
    int64_t misfits = 0;
#pragma omp simd reduction(+ : misfits)
    for (int i = 0; i < n; i++) {
        d_inputs[i] = (levels[i] + bias) * gain;
        misfits += fit(i) ? 0 : 1;
    }
    size_t taken = misfits == 0 ? run.size : 0;
    while (taken < run.size && fit(taken)) {
        taken++;
    }
    return taken;
}

inline size_t level_firer::count_sparse(size_t n)
{
    uint8_t* owners = d_owners.data();
    size_t count = 0;
    int64_t net = 0;
    auto lifted =
        static_cast<uint64_t>(d_sum + reach); // v + reach: one test serves both signs
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++) {
        lifted += d_areas[i];
        if (__builtin_expect(lifted > 2 * reach, 0)) {
            int64_t sum = static_cast<int64_t>(lifted) - reach + net * area_unit;
            d_before[i] = sum - d_areas[i];
            const int64_t next = settle(sum, net);
            claim(owners + count, i, std::abs(next - net));
            count += std::abs(next - net);
            net = next;
            lifted = sum - net * area_unit + reach;
        }
    }
    d_sum = static_cast<int64_t>(lifted) - reach + net * area_unit;
    d_net = net;
    return count;
}

inline size_t level_firer::count_dense(size_t n)
{
    uint8_t* owners = d_owners.data();
    size_t count = 0;
    int64_t net = 0;
    int64_t sum = d_sum;
    for (size_t i = 0; i < n; i++) {
        d_before[i] = sum;
        sum += d_areas[i];
        const int64_t next = settle(sum, net);
        claim(owners + count, i, std::abs(next - net));
        count += std::abs(next - net);
        net = next;
    }
    d_sum = sum;
    d_net = net;
    return count;
}

inline size_t level_firer::without_leak(size_t n, double& v, pulse_queue& train)
{
    for (size_t i = 0; i < n; i++) {
        d_areas[i] =
            nearest_integer(d_inputs[i] * (d_bounds[i + 1] - d_bounds[i]) * area_unit);
    }
    d_sum = std::clamp(nearest_integer(v * area_unit), -reach, reach);
    // Both give the same answer. A branch for each pulse is cheaper while they are rare.
    const size_t count = d_sparse ? count_sparse(n) : count_dense(n);
    d_sparse = count * 10 < n;
    v = static_cast<double>(d_sum - d_net * area_unit) / area_unit;

    double* times = train.times.room(count);
    int8_t* polarities = train.polarities.room(count);
    const uint8_t* owners = d_owners.data();
    const double rounder = d_rounder;
    int64_t target = 0;
    for (size_t j = 0; j < count; j++) {
        const size_t i = owners[j];
        const int64_t polarity = (d_areas[i] >> 63) | 1;
        target += polarity * area_unit;
        const double u =
            static_cast<double>(target - d_before[i]) / (d_inputs[i] * area_unit);
        times[j] = std::min(d_bounds[i] + ((u + rounder) - rounder), d_bounds[i + 1]);
        polarities[j] = static_cast<int8_t>(polarity);
    }
    return count;
}

// With leak, a piece first runs to its end as if it could not fire. If that leaves q
// above 1, a pulse came, and the true value is (q - 1) x / (x - leak). So no pulse needs
// an exp, and its time follows later from q alone.
inline double level_firer::discharge(
    double q, size_t piece, double leak, double* overshoots, size_t& count)
{
    const double drive = std::abs(d_inputs[piece]);
    const size_t last = count + 64;
    for (; q >= trigger && drive > leak && count < last; count++) {
        d_owners[count] = static_cast<uint8_t>(piece);
        d_drives[count] = drive;
        overshoots[count] = q;
        q = std::max(q - 1, 0.0) * (drive / (drive - leak));
    }
    return q;
}

inline size_t
level_firer::leaky_steps(const level_run& run, size_t n, double& v, double* overshoots)
{
    if (run.leak != d_table_leak) {
        d_table_leak = run.leak;
        d_growth[0] = 1;
        for (size_t k = 0; k < oldest; k++) {
            d_growth[k + 1] = std::exp(run.leak * static_cast<double>(k + 1));
            d_weights[k] = d_growth[k + 1] * -std::expm1(-run.leak) / run.leak;
            d_triggers[k] = d_growth[k + 1] * trigger;
        }
    }
    // Letting the threshold grow, rather than v decay, leaves one addition in the chain.
    size_t count = 0;
    size_t age = d_age;
    double scaled = age == 0 ? v : d_scaled;
    for (size_t i = 0; i < n;) {
        const size_t stop = std::min(n, i + oldest - age);
        bool due = false;
        for (; i < stop && !due; i++, age++) {
            scaled += d_inputs[i] * d_weights[age];
            due = std::abs(scaled) >= d_triggers[age];
        }
        if (due || age == oldest) {
            const double sign = std::copysign(1.0, d_inputs[i - 1]);
            scaled =
                sign *
                discharge(
                    sign * scaled / d_growth[age], i - 1, run.leak, overshoots, count);
            scaled = std::abs(scaled) < firer::negligible ? 0 : scaled;
            age = 0;
        }
    }
    d_age = age;
    d_scaled = scaled;
    v = scaled / d_growth[age];
    return count;
}

inline size_t
level_firer::leaky_pieces(const level_run& run, size_t n, double& v, double* overshoots)
{
    const double leak = run.leak;
    const double memory = 1 / leak;
    for (size_t i = 0; i < n; i++) {
        const double lost = quick_expm1_minus(leak * (d_bounds[i + 1] - d_bounds[i]));
        const double drive = std::abs(d_inputs[i]);
        // The sign turns q from the last piece's direction to this one's.
        d_decays[i] = std::copysign(1 + lost, d_inputs[i]);
        d_charges[i] = drive * -lost * memory;
        const double ratio = drive / (drive - leak);
        d_ratios[i] = drive > leak * (1 + 0x1p-10) ? ratio : 0;
    }
    for (size_t i = 1; i < n; i++) {
        d_decays[i] *= std::copysign(1.0, d_inputs[i - 1]);
    }

    // Work out the ends with no pulse, one and two side by side, and pick without a
    // branch.
    using lanes = double __attribute__((vector_size(16)));
    uint8_t* owners = d_owners.data();
    double* drives = d_drives.data();
    size_t count = 0;
    lanes q = { v, v };
    for (size_t i = 0; i < n; i++) {
        const double ratio = d_ratios[i];
        const double decay = d_decays[i] * ratio;
        const double charge = (d_charges[i] - 1) * ratio;
        const lanes none = q * d_decays[i] + d_charges[i];
        const lanes one = q * decay + charge;
        const lanes two = q * (decay * ratio) + (charge - 1) * ratio;
        const auto first = none >= trigger;
        const auto second = one >= trigger;
        q = second ? two : first ? one : none;
        const bool unusual =
            (two[0] >= trigger) | ((first[0] != 0) & ((q[0] < 0) | (ratio == 0)));
        if (__builtin_expect(unusual, 0)) {
            q[0] = q[1] = discharge(none[0], i, leak, overshoots, count);
            continue;
        }
        owners[count] = owners[count + 1] = static_cast<uint8_t>(i);
        drives[count] = drives[count + 1] = std::abs(d_inputs[i]);
        overshoots[count] = none[0];
        overshoots[count + 1] = one[0];
        count -= first[0] + second[0];
    }
    v = std::abs(q[0]) < firer::negligible ? 0
                                           : q[0] * std::copysign(1.0, d_inputs[n - 1]);
    return count;
}

inline void
level_firer::time_leaky(const level_run& run, size_t count, pulse_queue& train)
{
    // A pulse that overshoots to q came log1p(leak (q - 1) / (x - leak q)) / leak before
    // the end.
    double* times = train.times.end();
    int8_t* polarities = train.polarities.room(count);
    double* drives = d_drives.data();
    const double leak = run.leak;
    const double memory = 1 / leak;
#pragma omp simd
    for (size_t j = 0; j < count; j++) {
        const double top = leak * (times[j] > 1 ? times[j] - 1 : 0);
        const double bottom = drives[j] - leak * times[j];
        const double early = quick_log1p(top, bottom) * memory;
        times[j] = top <= quick_log1p_limit * bottom ? early : -top;
        drives[j] = bottom;
    }
    const uint8_t* owners = d_owners.data();
    const double rounder = d_rounder;
    for (size_t j = 0; j < count; j++) {
        const size_t i = owners[j];
        double early = times[j];
        if (__builtin_expect(early < 0, 0)) {
            early = drives[j] > 0 ? std::log1p(-early / drives[j]) * memory : infinity;
        }
        times[j] = std::max(d_bounds[i + 1] - ((early + rounder) - rounder), d_bounds[i]);
        polarities[j] = static_cast<int8_t>((bits_of(d_inputs[i]) >> 63) | 1);
    }
}

size_t level_firer::fire(const level_run& run, double& v, pulse_queue& train)
{
    if (!(std::abs((run.levels[0] + run.bias) * run.gain) * (run.end_of(0) - run.start) <=
          most_area)) {
        return 0; // such pieces come in crowds
    }
    if (run.leak > 0) {
        d_drives.resize(most_pulses);
        train.times.room(most_pulses);
    }
    return vectorized([&] {
        const size_t n = admit(run);
        if (n == 0) {
            return n;
        }
        size_t count = 0;
        if (run.leak == 0) {
            count = without_leak(n, v, train);
        } else {
            const bool steps = !run.ends && run.leak <= most_step_leak;
            count = steps ? leaky_steps(run, n, v, train.times.end())
                          : leaky_pieces(run, n, v, train.times.end());
            time_leaky(run, count, train);
        }
        train.times.commit(count);
        train.polarities.commit(count);
        return n;
    });
}

} // namespace gr::ifc::kernel
