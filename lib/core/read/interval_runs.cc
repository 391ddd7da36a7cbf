// SPDX-License-Identifier: GPL-3.0-or-later
// The tuned interval_reader: the intervals that need no special care, many at a time.
#include "interval_reader.h"
#include "model/vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

//! The lengths that an interval may have, and be usual.
struct usual_lengths {
    double above;
    double most;

    bool operator()(double length) const { return (length > above) & (length <= most); }
};

//! Write the lengths of \p n intervals, the first of which is usual, and count those that
//! are from the front.
inline size_t measure_lengths(
    double opened, const double* times, size_t n, usual_lengths usual, double* lengths)
{
    int64_t odd = 0;
    lengths[0] = times[0] - opened;
    for (size_t i = 1; i < n; i++) {
        lengths[i] = times[i] - times[i - 1];
        odd += usual(lengths[i]) ? 0 : 1;
    }
    size_t count = odd == 0 ? n : 1;
    while (count < n && usual(lengths[count])) {
        count++;
    }
    return count;
}

//! The levels of \p n intervals that end in positive pulses.
inline void
find_sizes(const double* lengths, size_t n, const train_params& model, double* sizes)
{
    const double threshold = model.threshold;
    const double leak = model.leak;
    const double dead = model.refractory;
    if (leak == 0) {
        for (size_t i = 0; i < n; i++) {
            sizes[i] = threshold / (lengths[i] - dead);
        }
        return;
    }
    int64_t slow = 0;
    for (size_t i = 0; i < n; i++) {
        const double z = leak * (lengths[i] - dead);
        sizes[i] = threshold * leak / -quick_expm1_minus(z);
        slow += z > quick_expm1_limit ? 1 : 0;
    }
    for (size_t i = 0; slow > 0 && i < n; i++) {
        if (const double z = leak * (lengths[i] - dead); z > quick_expm1_limit) {
            sizes[i] = threshold * leak / -std::expm1(-z);
            slow--;
        }
    }
}

inline void
give_signs(const int8_t* __restrict polarities, size_t n, double bias, double* levels)
{
    for (size_t i = 0; i < n; i++) {
        levels[i] = levels[i] * polarities[i] - bias;
    }
}

} // namespace

void interval_reader::intervals(const double* times, const int8_t* polarities, size_t n)
{
    if (!tuned() || !d_model.classic()) {
        measure_each(times, polarities, n);
        return;
    }
    for (size_t i = 0; i < n;) {
        size_t count = usual_intervals(times + i, polarities + i, n - i);
        if (count == 0) {
            // The plain reader takes the pulses of this one time, whatever is odd about
            // them.
            for (count = 1; i + count < n && times[i + count] == times[i];) {
                count++;
            }
            measure_each(times + i, polarities + i, count);
        }
        i += count;
        d_opened = times[i - 1];
        d_after_pulse = true;
    }
}

void interval_reader::take_usual(const double* ends, const double* levels, size_t n)
{
    double begin = d_opened;
    for (size_t i = 0; i < n; begin = ends[i++]) {
        const double live = ends[i] - begin - d_model.refractory;
        take({ begin, ends[i], live, d_model.leak, levels[i], 0 - d_model.bias });
    }
}

size_t
interval_reader::usual_intervals(const double* times, const int8_t* polarities, size_t n)
{
    const double dead = d_model.refractory;
    const usual_lengths usual{ dead + std::max(d_model.clock / 2, dead * 0x1p-30),
                               std::min(d_model.max_interval, d_where.grain()) };
    if (!d_after_pulse || d_owed != 0 || d_state.initial() != 0 || !adjoins(d_opened) ||
        !usual(times[0] - d_opened) || (n > 1 && times[1] == times[0])) {
        return 0;
    }

    // Where odd intervals are common, a long span would be worked out in vain.
    const size_t size = std::min(n, d_span);
    std::array<double, longest_span> lengths; // NOLINT: filled before it is read
    std::array<double, longest_span> levels;  // NOLINT: the same
    const size_t taken = vectorized([&] {
        size_t count = measure_lengths(d_opened, times, size, usual, lengths.data());
        count -= count < n && times[count] == times[count - 1] ? 1 : 0;
        find_sizes(lengths.data(), count, d_model, levels.data());
        give_signs(polarities, count, d_model.bias, levels.data());
        return count;
    });
    d_span = taken == size ? std::min(2 * d_span, longest_span)
                           : std::max(d_span / 2, shortest_span);
    take_usual(times, levels.data(), taken);
    return taken;
}

} // namespace gr::ifc::kernel
