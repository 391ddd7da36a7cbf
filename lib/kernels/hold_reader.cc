// SPDX-License-Identifier: GPL-3.0-or-later
#include "hold_reader.h"
#include "vectorized.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

void hold_reader::intervals(const double* times, const int8_t* polarities, size_t n)
{
    if (!tuned()) {
        interval_reader::intervals(times, polarities, n);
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
            interval_reader::intervals(times + i, polarities + i, count);
        }
        i += count;
        d_opened = times[i - 1];
        d_after_pulse = true;
    }
}

size_t
hold_reader::usual_intervals(const double* times, const int8_t* polarities, size_t n)
{
    constexpr size_t most = 256;
    const double threshold = d_model.threshold;
    const double leak = d_model.leak;
    const double dead = d_model.refractory;
    const double shortest = dead + std::max(d_model.clock / 2, dead * 0x1p-30);
    const double longest = std::min(d_model.max_interval, d_where.grain());
    const auto usual = [=](double length) -> bool {
        return (length > shortest) & (length <= longest);
    };
    if (!d_after_pulse || d_owed != 0 || d_pieces.horizon() != d_opened ||
        !usual(times[0] - d_opened) || (n > 1 && times[1] == times[0])) {
        return 0;
    }

    // Where odd intervals are common, a long span would be worked out in vain.
    const size_t size = std::min(n, d_span);
    double* levels = d_pieces.coefficients.room(size);
    const double opened = d_opened;
    const size_t taken = vectorized([=] {
        int64_t odd = 0;
        levels[0] = times[0] - opened;
#pragma omp simd reduction(+ : odd)
        for (size_t i = 1; i < size; i++) {
            levels[i] = times[i] - times[i - 1];
            odd += usual(levels[i]) ? 0 : 1;
        }
        size_t count = odd == 0 ? size : 1;
        while (count < size && usual(levels[count])) {
            count++;
        }
        count -= count < n && times[count] == times[count - 1] ? 1 : 0;

        if (leak == 0) {
#pragma omp simd
            for (size_t i = 0; i < count; i++) {
                levels[i] = polarities[i] * threshold / (levels[i] - dead);
            }
            return count;
        }
        int64_t slow = 0;
        for (size_t i = 0; i < count; i++) {
            slow += leak * (levels[i] - dead) > quick_expm1_limit ? 1 : 0;
        }
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            levels[i] = polarities[i] * (threshold * leak) /
                        -quick_expm1_minus(leak * (levels[i] - dead));
        }
        for (size_t i = 0; slow > 0 && i < count; i++) {
            const double z = leak * (times[i] - (i == 0 ? opened : times[i - 1]) - dead);
            if (z > quick_expm1_limit) {
                levels[i] = polarities[i] * (threshold * leak) / -std::expm1(-z);
                slow--;
            }
        }
        return count;
    });
    d_span =
        taken == size ? std::min(2 * d_span, most) : std::max<size_t>(d_span / 2, 16);
    d_pieces.coefficients.commit(taken);
    d_pieces.ends.append(times, taken);
    return taken;
}

} // namespace gr::ifc::kernel
