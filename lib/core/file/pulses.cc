// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulses.h"

#include <gnuradio/ifc/kernel/context.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

namespace gr::ifc::file {

namespace {

using numbers = std::vector<uint64_t>;

constexpr size_t numbers_per_group = 32;
constexpr int order_bits = 6;
constexpr int all_zero = 63; //!< in place of a group's order
constexpr double largest_tick = 0x1p62;

int bit_length(uint64_t value) { return value == 0 ? 0 : 64 - __builtin_clzll(value); }
uint64_t low_bits(uint64_t value, int n) { return value & ((uint64_t{ 1 } << n) - 1); }

//! Fills each byte from its lowest bit.
class bit_output
{
public:
    explicit bit_output(byte_output& out) : d_out(out) {}

    //! The lowest \p n bits, up to 64.
    void put(uint64_t value, int n)
    {
        if (n > 32) {
            put(value, 32);
            put(value >> 32, n - 32);
            return;
        }
        d_bits |= low_bits(value, n) << d_held;
        d_held += n;
        if (d_held >= 32) {
            d_out.fixed(d_bits, 4);
            d_bits >>= 32;
            d_held -= 32;
        }
    }
    void finish() { d_out.fixed(d_bits, (d_held + 7) / 8); }

private:
    byte_output& d_out;
    uint64_t d_bits = 0;
    int d_held = 0;
};

class bit_input
{
public:
    explicit bit_input(byte_input& in) : d_in(in) {}

    uint64_t get(int n)
    {
        if (n > 32) {
            const uint64_t low = get(32);
            return low | get(n - 32) << 32;
        }
        for (; d_held < n; d_held += 8) {
            d_bits |= d_in.fixed(1) << d_held;
        }
        const uint64_t value = low_bits(d_bits, n);
        d_bits >>= n;
        d_held -= n;
        return value;
    }
    //! How many zeros come before the next one, which is taken too.
    int zeros(int most)
    {
        int n = 0;
        for (; d_bits == 0 && n <= most; d_held = 8) {
            n += d_held;
            d_bits = d_in.fixed(1);
        }
        const int last = d_bits == 0 ? 0 : __builtin_ctzll(d_bits);
        expect(n + last <= most, "a number has more than 64 bits");
        get(last + 1);
        return n + last;
    }

private:
    byte_input& d_in;
    uint64_t d_bits = 0;
    int d_held = 0;
};

void put_numbers(const numbers& values, bit_output& out)
{
    for (size_t from = 0; from < values.size(); from += numbers_per_group) {
        const size_t to = std::min(from + numbers_per_group, values.size());
        size_t lengths = 0;
        for (size_t i = from; i < to; i++) {
            lengths += bit_length(values[i]);
        }
        if (lengths == 0) {
            out.put(all_zero, order_bits);
            continue;
        }
        const int order = std::min(static_cast<int>(lengths / (to - from)), all_zero - 1);
        out.put(order, order_bits);
        for (size_t i = from; i < to; i++) {
            const int excess = bit_length(values[i] >> order);
            out.put(0, excess);
            out.put(1, 1);
            out.put(values[i], order + std::max(excess - 1, 0));
        }
    }
}

numbers get_numbers(size_t n, bit_input& in)
{
    numbers values(n);
    for (size_t from = 0; from < n; from += numbers_per_group) {
        const auto order = static_cast<int>(in.get(order_bits));
        const size_t to = std::min(from + numbers_per_group, n);
        for (size_t i = from; order != all_zero && i < to; i++) {
            const int excess = in.zeros(64 - order);
            const int bits = order + std::max(excess - 1, 0);
            values[i] = in.get(bits) | static_cast<uint64_t>(excess > 0) << bits;
        }
    }
    return values;
}

//! Gives a time from a tick and a correction. Integers wrap around.
struct time_grid {
    enum : uint8_t { patterns, scaled, quantised } coding = patterns;
    double step = 1;
    double divisor = 1;
    uint64_t first = 0; //!< the first tick, or for `quantised` the first time in quanta

    double time(uint64_t tick, uint64_t correction) const
    {
        if (coding == patterns) {
            return same_bits<double>(first + tick + correction);
        }
        if (coding == scaled) {
            const double near = as_real(first + tick) * step / divisor;
            return same_bits<double>(same_bits<uint64_t>(near) + correction);
        }
        const double quanta = as_real(tick) * step;
        expect(std::abs(quanta) <= largest_tick, "a tick is out of range");
        return as_real(first + nearest(quanta) + correction) * kernel::context::quantum /
               divisor;
    }

    //! The tick, before `first` is taken off, and correction of \p t, if they are in
    //! range.
    std::optional<std::pair<uint64_t, uint64_t>> place(double t) const
    {
        if (coding == patterns) {
            return std::pair(same_bits<uint64_t>(t), uint64_t{ 0 });
        }
        const double units =
            t * divisor / (coding == scaled ? step : kernel::context::quantum);
        if (!(std::abs(units) < largest_tick / 4)) {
            return std::nullopt;
        }
        if (coding == scaled) {
            const double near = time(nearest(units) - first, 0);
            return std::pair(nearest(units),
                             same_bits<uint64_t>(t) - same_bits<uint64_t>(near));
        }
        const uint64_t since = nearest(units) - first;
        const uint64_t tick = nearest(as_real(since) / step);
        return std::pair(first + tick, since - nearest(as_real(tick) * step));
    }

    static double as_real(uint64_t n)
    {
        return static_cast<double>(static_cast<int64_t>(n));
    }
    static uint64_t nearest(double x) { return static_cast<uint64_t>(std::llrint(x)); }
};

struct placed_times {
    time_grid grid;
    numbers steps;
    numbers corrections;
    size_t cost = 0; //!< about the bits that they take
};

//! None unless \p grid gives back every time bit for bit.
std::optional<placed_times> place_times(const double* times, size_t n, time_grid grid)
{
    time_grid finest = grid;
    finest.step = grid.coding == time_grid::quantised ? 1 : grid.step;
    const auto start = finest.place(times[0]);
    if (!start) {
        return std::nullopt;
    }
    grid.first = start->first;
    placed_times placed{ grid, numbers(n), numbers(n) };
    uint64_t last = grid.first;
    for (size_t i = 0; i < n; i++) {
        const auto at = grid.place(times[i]);
        if (!at || same_bits<uint64_t>(grid.time(at->first - grid.first, at->second)) !=
                       same_bits<uint64_t>(times[i])) {
            return std::nullopt;
        }
        placed.steps[i] = at->first - last;
        placed.corrections[i] = zigzag(at->second);
        placed.cost += bit_length(placed.steps[i]) + bit_length(placed.corrections[i]);
        last = at->first;
    }
    return placed;
}

//! The ways in which the kernels, and people, compute times.
std::vector<time_grid> likely_grids(const timing& hint)
{
    const double period = hint.clock * hint.samp_rate;
    const double quanta = period / kernel::context::quantum;
    std::vector<time_grid> grids;
    if (hint.clock > 0 && hint.in_seconds) {
        grids.push_back({ time_grid::scaled, period, hint.samp_rate });
        grids.push_back({ time_grid::scaled, hint.clock, 1 });
        grids.push_back(
            { time_grid::scaled, 1, std::max(std::round(1 / hint.clock), 1.0) });
    }
    grids.push_back({ time_grid::quantised,
                      quanta > 1 && quanta < largest_tick ? quanta : 1,
                      hint.in_seconds ? hint.samp_rate : 1 });
    return grids;
}

placed_times place_cheaply(const double* times, size_t n, const timing& hint)
{
    // The last few times choose the grid, since rounding errors grow with time.
    const size_t few = std::min<size_t>(n, 256);
    std::vector<std::pair<size_t, time_grid>> ranked;
    for (const time_grid& grid : likely_grids(hint)) {
        if (const auto trial = place_times(times + n - few, few, grid)) {
            ranked.emplace_back(trial->cost, grid);
        }
    }
    std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
        return a.first < b.first;
    });
    ranked.emplace_back(0, time_grid{});
    for (const auto& [cost, grid] : ranked) {
        if (auto placed = place_times(times, n, grid)) {
            return std::move(*placed);
        }
    }
    throw std::logic_error("bit patterns can hold any time");
}

} // namespace

void pack_pulses(const double* times,
                 const int8_t* polarities,
                 size_t n,
                 const timing& hint,
                 bool steady,
                 byte_output& out)
{
    placed_times placed = place_cheaply(times, n, hint);
    out.count(n);
    out.count(placed.grid.coding);
    out.real(placed.grid.step);
    out.real(placed.grid.divisor);
    out.integer(static_cast<int64_t>(placed.grid.first));
    if (steady) {
        const uint64_t usual =
            std::accumulate(placed.steps.begin(), placed.steps.end(), uint64_t{ 0 }) /
            std::max<size_t>(n - 1, 1);
        out.count(polarities[0] < 0);
        out.count(usual);
        for (uint64_t& step : placed.steps) {
            step = zigzag(step - usual);
        }
    }
    bit_output bits(out);
    for (size_t i = 0; i < n && !steady; i++) {
        bits.put(polarities[i] < 0, 1);
    }
    put_numbers(placed.steps, bits);
    put_numbers(placed.corrections, bits);
    bits.finish();
}

uint64_t unpack_pulse_count(byte_input& in, bool steady)
{
    const uint64_t n = in.count();
    expect(n <= (steady ? numbers_per_group : 8) * in.bytes.size(),
           "a record is too short for its pulses");
    return n;
}

void unpack_pulses(byte_input& in, bool steady, kernel::pulse_queue& train)
{
    const uint64_t n = unpack_pulse_count(in, steady);
    const uint64_t coding = in.count();
    expect(coding <= time_grid::quantised, "times have an unknown coding");
    time_grid grid{ static_cast<decltype(time_grid::coding)>(coding) };
    grid.step = in.real();
    grid.divisor = in.real();
    grid.first = static_cast<uint64_t>(in.integer());
    expect(grid.step > 0 && grid.divisor > 0, "a step or divisor is not above 0");

    const bool negative = steady && in.count() != 0;
    const uint64_t usual = steady ? in.count() : 0;
    bit_input bits(in);
    int8_t* polarities = train.polarities.room(n);
    for (size_t i = 0; i < n; i++) {
        polarities[i] = (steady ? negative : bits.get(1) != 0) ? -1 : 1;
    }
    const numbers steps = get_numbers(n, bits);
    const numbers corrections = get_numbers(n, bits);
    double* times = train.times.room(n);
    uint64_t tick = 0;
    for (size_t i = 0; i < n; i++) {
        tick += steady ? unzigzag(steps[i]) + usual : steps[i];
        times[i] = grid.time(tick, unzigzag(corrections[i]));
    }
    train.times.commit(n);
    train.polarities.commit(n);
}

} // namespace gr::ifc::file
