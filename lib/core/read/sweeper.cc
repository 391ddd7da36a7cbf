// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/sweeper.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

sweeper::sweeper(size_t trains, double span, double samp_rate, int64_t item, double start)
    : d_samp_rate(samp_rate),
      // The rate comes from a tag, so the product may have overflowed or vanished.
      d_items(std::clamp(span * samp_rate, 0x1p-32, 0x1p62)),
      d_first_item(item),
      d_first_start(start)
{
    d_current.start = start;
    d_current.span = span;
    d_current.trains.resize(trains);
    d_whole = d_current;
}

void sweeper::advance(std::vector<pulse_queue>& trains, int64_t item)
{
    const auto end = static_cast<double>(item - d_first_item);
    if (const double number = std::floor(end / d_items); number > d_number) {
        if (number - 1 > d_number) {
            begin(number - 1); // nobody could have seen those between
        }
        fill(trains, std::min(number * d_items, end));
        d_current.filled = d_current.span;
        std::swap(d_current, d_whole);
        begin(number);
    }
    fill(trains, end);
    d_current.filled = std::max(end - d_number * d_items, 0.0) / d_samp_rate;
}

void sweeper::begin(double number)
{
    d_number = number;
    d_current.start = d_first_start + number * d_current.span;
    for (auto& train : d_current.trains) {
        for (std::vector<stroke>& strokes : train) {
            strokes.clear();
        }
    }
}

void sweeper::fill(std::vector<pulse_queue>& trains, double end)
{
    const double cells_per_item = sweep_cells / d_items;
    for (size_t k = 0; k < trains.size(); k++) {
        pulse_queue& train = trains[k];
        const auto zero = static_cast<double>(d_first_item - train.origin);
        const double from = zero + d_number * d_items;
        const double to = zero + end;
        const auto cell_of = [&](double time) {
            return static_cast<int32_t>(
                std::min((time - from) * cells_per_item, sweep_cells - 1.0));
        };
        const auto add = [&](double time, int polarity, int64_t count) {
            const int32_t cell = cell_of(time);
            std::vector<stroke>& strokes = d_current.trains[k][polarity + 1];
            if (!strokes.empty() && strokes.back().cell >= cell) {
                strokes.back().count += count;
            } else {
                strokes.push_back({ (time - from) / d_samp_rate, count, cell, polarity });
            }
        };

        for (; !train.marks.empty() && train.marks.front().time < to;
             train.marks.pop_front()) {
            const mark& m = train.marks.front();
            if (m.kind == event::gap && m.time >= from) {
                add(m.time, 0, 1);
            }
        }
        const double* times = train.times.begin();
        const size_t last = std::lower_bound(times, times + train.size(), to) - times;
        const int8_t* signs = train.polarities.begin();
        for (size_t i = std::lower_bound(times, times + last, from) - times; i < last;) {
            const double edge = from + (cell_of(times[i]) + 1) / cells_per_item;
            size_t next = i + 1;
            int64_t alike = 1;
            for (; next < last && times[next] < edge; next++) {
                alike += signs[next] == signs[i] ? 1 : 0;
            }
            const int polarity = signs[i] > 0 ? 1 : -1;
            add(times[i], polarity, alike);
            if (const auto others = static_cast<int64_t>(next - i) - alike; others > 0) {
                const int8_t* other = std::find_if(
                    signs + i, signs + next, [&](int8_t s) { return s != signs[i]; });
                add(times[other - signs], -polarity, others);
            }
            i = next;
        }
        train.drop(last);
    }
}

} // namespace gr::ifc::kernel
