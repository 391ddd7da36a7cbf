// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/encoder.h>

#include "model/vectorized.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace gr::ifc::kernel {

interpolation parse_interpolation(const std::string& name)
{
    if (name == "linear") {
        return interpolation::linear;
    }
    if (name == "hold") {
        return interpolation::hold;
    }
    throw std::invalid_argument(R"(interpolation must be "linear" or "hold", not ")" +
                                name + '"');
}

encoder::encoder(const train_params& params, interpolation between, const context& where)
    : d_between(between),
      d_where(where),
      d_firer(reading{}, where, where.start()),
      d_item(where.first_item)
{
    d_firer.restart(event::start, params);
}

template <class T>
void encoder::encode(const T* samples, size_t n, std::ptrdiff_t stride)
{
    constexpr size_t chunk = 512;
    std::array<double, chunk + 1> points; // NOLINT: filled before it is read
    while (n > 0) {
        const size_t count = d_fresh ? 1 : std::min(n, chunk);
        points[0] = d_previous;
        int32_t bad = 0;
        with_stride(stride,
                    [&bad, samples, copy = &points[1], size = static_cast<int>(count)](
                        auto step) {
                        int32_t found = 0;
                        for (int i = 0; i < size; i++) {
                            const T x = samples[i * step];
                            copy[i] = x;
                            found |= std::abs(x) <= std::numeric_limits<T>::max() ? 0 : 1;
                        }
                        bad = found;
                    });
        samples += static_cast<std::ptrdiff_t>(count) * stride;
        for (size_t i = 0; bad > 0 && i < count; i++) {
            if (!std::isfinite(points[i + 1])) {
                d_where.report(severity::error,
                               "finite",
                               "the sample at index " + std::to_string(d_item + i) +
                                   " is " + show(points[i + 1]) +
                                   "; samples must be finite, and in a stream NaN and "
                                   "infinity count as 0");
                points[i + 1] = 0;
            }
        }

        if (d_between == interpolation::linear) {
            d_firer.fire_ramps(points.data(), d_fresh ? 0 : count);
        } else if (d_fresh) {
            d_firer.fire(d_firer.now() + 0.5, points[1]);
        } else {
            d_firer.fire_steps(&points[1], count);
        }
        d_fresh = false;
        d_previous = points[count];
        d_item += static_cast<int64_t>(count);
        n -= count;

        if (const double items = d_where.rebase(d_firer.now()); items > 0) {
            d_firer.shift(items);
        }
    }
    d_firer.publish();
}

template void encoder::encode(const float*, size_t, std::ptrdiff_t);
template void encoder::encode(const double*, size_t, std::ptrdiff_t);

void encoder::restart(event kind, const train_params& params)
{
    // A pulse rounded up to the next item would get the time after the gap.
    d_firer.end_segment();
    d_firer.skip(next_time());
    d_firer.restart(kind, params);
    d_fresh = true;
}

void encoder::close()
{
    d_firer.skip(next_time());
    d_firer.close();
}

} // namespace gr::ifc::kernel
