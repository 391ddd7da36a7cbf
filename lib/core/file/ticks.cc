// SPDX-License-Identifier: GPL-3.0-or-later
#include "ticks.h"

#include "model/vectorized.h"

#include <gnuradio/ifc/kernel/context.h>

#include <cmath>

namespace gr::ifc::file {

namespace {

constexpr double largest_tick = 0x1p62;
constexpr double quantum = kernel::context::quantum;

double as_real(uint64_t n) { return static_cast<double>(static_cast<int64_t>(n)); }
uint64_t nearest(double x) { return static_cast<uint64_t>(std::llrint(x)); }

//! Where the tick lies, in quanta.
uint64_t quanta_of(const time_grid& grid, uint64_t tick)
{
    const double since = as_real(tick) * grid.step;
    expect(std::abs(since) <= largest_tick, "a tick is out of range");
    const uint64_t near = grid.first + nearest(since);
    if (grid.coding == time_grid::quantised) {
        return near;
    }
    // A stream's clock ticks at item 0, and is worked out afresh in each epoch.
    constexpr int epoch_bits = 48;
    const uint64_t within = near & ((uint64_t{ 1 } << epoch_bits) - 1);
    const double epoch =
        static_cast<double>(grid.origin) + as_real(near - within) * quantum;
    const double phase = std::fmod(epoch / quantum, grid.step);
    const double exact =
        std::floor((as_real(within) + phase) / grid.step + 0.5) * grid.step - phase;
    expect(std::abs(exact) <= largest_tick, "a tick is out of range");
    return near - within + nearest(exact);
}

//! The tuned place_times(), for a stream's times that all lie on ticks of whole quanta.
bool place_on_whole_quanta(const double* times, placed_times& placed)
{
    const time_grid& grid = placed.grid;
    const size_t n = placed.steps.size();
    if (grid.coding != time_grid::quantised || grid.divisor != 1 ||
        grid.step != std::round(grid.step) || as_real(grid.first) * quantum != times[0] ||
        std::signbit(times[0]) || !(times[n - 1] < 0x1p19)) {
        return false;
    }
    return kernel::vectorized(
        [=, steps = placed.steps.data(), tick = grid.step * quantum] {
            const double per_tick = 1 / tick;
            int64_t strays = 0;
            for (size_t i = 1; i < n; i++) {
                const double length = times[i] - times[i - 1];
                const double ticks = (length * per_tick + 0x1.8p52) - 0x1.8p52;
                steps[i] = kernel::nearest_integer(ticks);
                strays += ticks * tick == length && times[i - 1] + length == times[i] &&
                                  length >= 0
                              ? 0
                              : 1;
            }
            return strays == 0;
        });
}

//! None unless \p grid gives back every time bit for bit.
std::optional<placed_times> place_times(const double* times, size_t n, time_grid grid)
{
    time_grid finest = grid;
    finest.step = grid.coding >= time_grid::quantised ? 1 : grid.step;
    finest.coding = std::min(grid.coding, time_grid::quantised);
    const auto start = finest.place(times[0]);
    if (!start) {
        return std::nullopt;
    }
    grid.first = start->first;
    placed_times placed{ grid, numbers(n), numbers(n) };
    if (place_on_whole_quanta(times, placed)) {
        return placed;
    }
    uint64_t last = grid.first;
    for (size_t i = 0; i < n; i++) {
        const auto at = grid.place(times[i]);
        if (!at || same_bits<uint64_t>(grid.time(at->first - grid.first, at->second)) !=
                       same_bits<uint64_t>(times[i])) {
            return std::nullopt;
        }
        placed.steps[i] = at->first - last;
        placed.corrections[i] = zigzag(at->second);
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
    if (!hint.in_seconds && quanta > 1 && quanta < largest_tick &&
        quanta != std::round(quanta)) {
        grids.push_back({ time_grid::stamped, quanta, 1, 0, hint.origin });
    }
    return grids;
}

} // namespace

placed_times place_cheaply(const double* times, size_t n, const timing& hint)
{
    // The last few times choose the grid, since rounding errors grow with time.
    const size_t few = std::min<size_t>(n, 256);
    std::vector<std::pair<size_t, time_grid>> ranked;
    for (const time_grid& grid : likely_grids(hint)) {
        if (const auto trial = place_times(times + n - few, few, grid)) {
            size_t cost = 0;
            for (size_t i = 0; i < few; i++) {
                cost += bit_length(trial->steps[i]) + bit_length(trial->corrections[i]);
            }
            ranked.emplace_back(cost, grid);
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

double time_grid::tick_length() const
{
    return coding == patterns ? 0 : step * (coding == scaled ? 1 : quantum) / divisor;
}

double time_grid::time(uint64_t tick, uint64_t correction) const
{
    if (coding == patterns) {
        return same_bits<double>(first + tick + correction);
    }
    if (coding == scaled) {
        const double near = as_real(first + tick) * step / divisor;
        return same_bits<double>(same_bits<uint64_t>(near) + correction);
    }
    return as_real(quanta_of(*this, tick) + correction) * quantum / divisor;
}

std::optional<std::pair<uint64_t, uint64_t>> time_grid::place(double t) const
{
    if (coding == patterns) {
        return std::pair(same_bits<uint64_t>(t), uint64_t{ 0 });
    }
    const double units = t * divisor / (coding == scaled ? step : quantum);
    if (!(std::abs(units) < largest_tick / 4)) {
        return std::nullopt;
    }
    if (coding == scaled) {
        const double near = time(nearest(units) - first, 0);
        return std::pair(nearest(units),
                         same_bits<uint64_t>(t) - same_bits<uint64_t>(near));
    }
    const uint64_t tick = nearest(as_real(nearest(units) - first) / step);
    return std::pair(first + tick, nearest(units) - quanta_of(*this, tick));
}

void placed_times::put_head(byte_output& out) const
{
    out.count(steps.size());
    out.count(grid.coding);
    out.real(grid.step);
    out.real(grid.divisor);
    out.integer(static_cast<int64_t>(grid.first));
}

void placed_times::get_grid(byte_input& in, int64_t origin)
{
    const uint64_t coding = in.count();
    expect(coding <= time_grid::stamped, "times have an unknown coding");
    grid = { static_cast<decltype(time_grid::coding)>(coding),
             in.real(),
             in.real(),
             static_cast<uint64_t>(in.integer()),
             origin };
    expect(grid.step > 0 && grid.divisor > 0, "a step or divisor is not above 0");
}

void placed_times::give(kernel::pulse_queue& train) const
{
    double* times = train.times.room(steps.size());
    uint64_t tick = 0;
    for (size_t i = 0; i < steps.size(); i++) {
        tick += steps[i];
        times[i] = grid.time(tick, unzigzag(corrections[i]));
    }
    train.times.commit(steps.size());
}

} // namespace gr::ifc::file
