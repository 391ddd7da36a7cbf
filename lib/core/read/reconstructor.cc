// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/reconstructor.h>

#include "model/vectorized.h"
#include "read/bandlimited/joint_reader.h"
#include "sampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace gr::ifc::kernel {

reconstructor::reconstructor(reading how, const context& where, size_t converters)
    : d_how(how), d_where(where), d_trains(converters), d_next(where.start())
{
    if (converters == 1) {
        d_reader = reader::make(how, where, d_next - 0.5);
    } else if (converters > 1 && how.kind == method::bandlimited) {
        d_joint = std::make_unique<joint_reader>(converters, how, where, d_next - 0.5);
    } else {
        throw std::invalid_argument(
            R"(a reconstructor takes one train, or several by the method "bandlimited")");
    }
    for (pulse_queue& train : d_trains) {
        train.origin = where.origin();
        train.horizon = where.start();
    }
}

reconstructor::reconstructor(reconstructor&&) noexcept = default;
reconstructor::~reconstructor() = default;

piece_queue& reconstructor::pieces() const
{
    return d_joint ? d_joint->pieces() : d_reader->pieces();
}

void reconstructor::read()
{
    if (const double items = d_where.rebase(d_next); items > 0) {
        for (pulse_queue& train : d_trains) {
            train.shift(items);
        }
        d_joint ? d_joint->shift(items) : d_reader->shift(items);
        d_next -= items;
        for (double& start : d_starts) {
            start -= items;
        }
    }
    if (d_joint) {
        d_joint->read(d_trains);
    } else {
        d_reader->read(input(), d_passed);
        if (input().closed) {
            d_reader->pad(input().horizon + 1);
        }
    }
    for (const mark& m : d_passed) {
        // The edge of a pause is a step in the signal, and no start, unless the rate
        // changes.
        const bool paused = m.params.paused != 0;
        const bool same_rate =
            std::exchange(d_rate, m.params.samp_rate) == m.params.samp_rate;
        const bool edge = std::exchange(d_paused, paused) != paused && same_rate;
        if (m.kind != event::change && m.lead == 0 &&
            !(edge && m.kind == event::start && m.index > 0)) {
            d_starts.push_back(m.time - m.onset);
        }
    }
    d_passed.clear();
    for (pulse_queue& train : d_trains) {
        train.anchors.clear();
    }
}

int64_t reconstructor::ready() const
{
    const double known = std::floor(pieces().horizon() - d_next + 0.5);
    return static_cast<int64_t>(std::clamp(known, 0.0, 0x1p62));
}

size_t reconstructor::sample(size_t& piece, double* values, size_t n)
{
    const piece_queue& signal = pieces();
    double from = d_next - 0.5;
    for (; !d_starts.empty() && d_starts.front() <= d_next + on_the_sample;
         d_starts.pop_front()) {
        from = std::max(from, d_starts.front());
    }
    if (row_of(d_how.kind).needs_bandwidth) {
        sample_points(signal, piece, d_next, values, n);
        return n;
    }
    if (from > d_next - 0.5) {
        values[0] =
            area_between(signal, piece, from, d_next + 0.5) / (d_next + 0.5 - from);
        return 1;
    }
    if (!d_starts.empty() && d_starts.front() - d_next < static_cast<double>(n)) {
        n = static_cast<size_t>(std::ceil(d_starts.front() - d_next - on_the_sample));
    }
    sample_means(signal, piece, d_next, values, n);
    return n;
}

template <class T>
void reconstructor::write(T* samples, size_t n, std::ptrdiff_t stride)
{
    constexpr double largest = std::numeric_limits<T>::max();
    constexpr size_t chunk = 1024;
    std::array<double, chunk + sample_slack> values; // NOLINT: filled before it is read
    size_t piece = 0;
    while (n > 0) {
        const size_t count = sample(piece, values.data(), std::min(n, chunk));
        with_stride(stride, [&, count](auto step) {
            for (int i = 0; i < static_cast<int>(count); i++) {
                const double x = values[i];
                samples[i * step] = static_cast<T>(std::abs(x) <= largest ? x
                                                   : x > 0                ? largest
                                                   : x < 0                ? -largest
                                                                          : 0);
            }
        });
        samples += static_cast<std::ptrdiff_t>(count) * stride;
        d_next += static_cast<double>(count);
        n -= count;
    }
    pieces().drop(piece);
}

void reconstructor::skip(int64_t n)
{
    d_next += static_cast<double>(n);
    piece_queue& signal = pieces();
    signal.drop(std::upper_bound(signal.ends.begin(), signal.ends.end(), d_next - 0.5) -
                signal.ends.begin());
    while (!d_starts.empty() && d_starts.front() <= d_next - 0.5) {
        d_starts.pop_front();
    }
}

template void reconstructor::write(float*, size_t, std::ptrdiff_t);
template void reconstructor::write(double*, size_t, std::ptrdiff_t);

double reconstructor::hold_back(const train_params& params) const
{
    return (d_joint ? d_joint->hold_back(params) : d_reader->hold_back(params)) + 1;
}

} // namespace gr::ifc::kernel
