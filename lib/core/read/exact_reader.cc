// SPDX-License-Identifier: GPL-3.0-or-later
#include "exact_reader.h"
#include "model/ties.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc::kernel {

namespace {

//! A chain that has this many nodes, or spans this many sample periods in a stream,
//! passes on its older half.
constexpr size_t longest_chain = 128;
constexpr double widest_chain = 256;

//! The square of a deviation, kept where sums and ratios of such squares are safe.
double variance_of(double deviation)
{
    const double size =
        std::abs(deviation) < 1e140 ? std::max(std::abs(deviation), 1e-140) : 1e140;
    return size * size;
}

} // namespace

exact_reader::belief
exact_reader::belief::told(double weight, double value, double noise) const
{
    const double total = weight * weight * variance + noise;
    return { mean + weight * (variance / total) * (value - weight * mean),
             variance * (noise / total) };
}

double exact_reader::onset_of(const mark& m) const
{
    if (!d_how.is_exact_for(m.params, d_where)) {
        return 0;
    }
    const sample_grid grid(m.params, m.time, d_where);
    // The time before the start counts in periods of the old rate.
    const double stretch = stretch_at(m);
    double onset = (m.time - grid.edge(grid.cell_at(m.time))) / stretch;
    if (d_exact && grid.period() / stretch > d_grid.period() * (1 + 1e-6)) {
        // After a drop in the rate, a whole first cell would cover the samples before it.
        onset = std::min(onset, d_grid.period() / 2);
    }
    return d_where.streaming ? std::min(onset, longest_onset) : onset;
}

void exact_reader::follow(const mark& m)
{
    hold_reader::follow(m);
    if (m.kind == event::gap || m.params.paused != 0) {
        d_last_sample.reset();
    }
    if (m.kind != event::change) {
        d_exact = d_how.is_exact_for(m.params, d_where);
        const sample_grid old = std::exchange(
            d_grid, d_exact ? sample_grid(m.params, m.time, d_where) : sample_grid());
        if (!d_chain.empty()) { // only a seam leaves one
            carry_chain(old);
        }
    } else if (d_exact && m.params.grid_in_periods() != d_grid.period()) {
        silence(d_opened); // a grid can only begin with a start
        d_exact = false;
    }
    if (!d_exact && d_how.kind == method::exact && m.params.model != models::delta) {
        d_where.report(
            severity::error,
            "exact",
            R"(method "exact" needs a train of held samples, and this one has no grid; )"
            R"(encode with no threshold or with interpolation "hold", or use method "auto")");
    }
    d_settles = m.params.steady() &&
                !exceeds(d_model.clock, 2 * longest_steady_clock * d_grid.period());
}

void exact_reader::carry_chain(const sample_grid& old)
{
    const int64_t last = d_chain.back().cell;
    const double middle = d_seam.to_new(old.edge(last) + old.period() / 2);
    const int64_t renumbered = d_grid.cell_at(middle) - last;
    for (node& n : d_chain) {
        n.cell += renumbered;
        n.entry.begin = d_seam.to_new(n.entry.begin);
        n.entry.end = d_seam.to_new(n.entry.end);
        for (double* span : { &n.entry.area, &n.area, &n.seen, &n.inner_length }) {
            *span *= d_seam.stretch;
        }
    }
    // The piece of a cell that was settled early may now fall short of the cell's end.
    if (const node& n = d_chain.back(); n.passed && edge(n.cell + 1) > d_seam.time) {
        push_sample(edge(n.cell + 1), n.known.mean, std::abs(d_model.bias));
    }
}

double exact_reader::rounding() const
{
    // An array may have been a stream, and its late times are coarser than its early
    // ones.
    const double streamed = context::quantum * d_grid.period();
    return d_where.streaming ? std::max(streamed, context::quantum)
                             : streamed + 0x1p-51 * std::abs(d_opened);
}

double exact_reader::edge_tie() const
{
    return d_model.clock > 0 ? 1e-6 * d_grid.period() : 0;
}

double exact_reader::noise_of(double drive, double length) const
{
    return variance_of(drive * 0.4 * std::max(d_model.clock, rounding()) / length);
}

double exact_reader::noise_into(size_t i) const
{
    const link& l = d_chain[i].entry;
    return noise_of(std::max(d_chain[i - 1].drive, d_chain[i].drive), l.end - l.begin);
}

void exact_reader::touch(node& n, const interval& next, double length) const
{
    n.area += next.level * length;
    n.seen += length;
    n.drive = std::max({ n.drive,
                         std::abs(next.level + d_model.bias),
                         d_model.threshold / next.length() });
    n.bias = std::max(n.bias, std::abs(d_model.bias));
}

void exact_reader::take(const interval& next)
{
    if (!d_exact) {
        hold_reader::take(next);
        return;
    }
    // A pulse on an edge ends the cell before it. Where cells settle, it begins the next
    // one, as in take_steady().
    const double tie = edge_tie();
    if (d_chain.empty()) {
        d_chain.emplace_back().cell = d_grid.cell_at(next.begin + tie);
    }
    const int64_t cell = d_grid.cell_at(next.end + (d_settles ? tie : -tie));
    if (cell > d_chain.back().cell) {
        take_link(next, cell);
    } else {
        take_inner(next);
    }
}

void exact_reader::take_inner(const interval& next)
{
    node& n = d_chain.back();
    if (n.passed) {
        return;
    }
    touch(n, next, next.length());
    n.inner_length += next.length();
    n.inner += (next.level - n.inner) * (next.length() / n.inner_length);
    if (d_settles && n.inner_length + edge_tie() >= d_grid.period() / 2) {
        settle();
    }
}

void exact_reader::take_link(const interval& next, int64_t cell)
{
    node& from = d_chain.back();
    const double left_edge = d_grid.edge(from.cell + 1);
    const double right_edge = d_grid.edge(cell);
    if (!from.passed) {
        touch(from, next, std::max(left_edge - next.begin, 0.0));
        from.known = believe_last();
    }

    // The share of the level that comes from after a time.
    const double whole = leaky_gain(next.leak, next.live);
    const auto share_after = [&](double time) {
        return whole > 0
                   ? leaky_gain(next.leak, std::clamp(next.end - time, 0.0, next.live)) /
                         whole
                   : 1;
    };
    node to;
    to.cell = cell;
    touch(to, next, std::max(next.end - right_edge, 0.0));
    // The usual interval's area is worked out as take_steady() does, to the last bit.
    const double pulse = std::copysign(d_model.threshold, d_model.bias);
    const bool usual = next.level == pulse / next.length() - d_model.bias;
    const double area =
        usual ? pulse - d_model.bias * next.length() : next.level * next.length();
    to.entry = { next.begin,
                 next.end,
                 next.level,
                 area,
                 1 - share_after(left_edge),
                 share_after(right_edge) };
    if (const auto empty = static_cast<double>(cell - from.cell - 1); empty > 0) {
        const double share = 1 - to.entry.left - to.entry.right;
        to.entry.spread =
            variance_of(share * d_model.threshold / d_grid.period() / std::sqrt(empty));
    }
    d_chain.push_back(to);

    const auto first = d_chain.begin();
    if (d_chain.size() >= longest_chain ||
        (d_where.streaming && right_edge - d_grid.edge(first->cell + 1) > widest_chain)) {
        const auto recent =
            std::find_if(first + 1, d_chain.end() - 1, [&](const node& n) {
                return right_edge - d_grid.edge(n.cell) <= widest_chain / 2;
            });
        const size_t kept = d_where.streaming ? std::min<size_t>(d_chain.end() - recent,
                                                                 longest_chain / 2)
                                              : longest_chain / 2;
        pass_on(believe_last().mean, d_chain.size() - kept);
    }
}

double exact_reader::doubt_of(double held) const
{
    // Near one pulse a cell the equations barely fix a zigzag, and rounding would make
    // one as large as this allows. So it goes by how much the levels nearby differ.
    const node& n = d_chain.back();
    const double most = std::abs(held) + d_model.threshold / d_grid.period() + n.bias;
    if (d_chain.size() < 2 || n.inner_length > 0) {
        return most;
    }
    double roughness = 0;
    for (size_t i = d_chain.size() - 1; i > 0 && i + 4 >= d_chain.size(); i--) {
        roughness = std::max(roughness, std::abs(d_chain[i].entry.level - held));
    }
    return std::min(most, roughness / 2 + most / 2048);
}

exact_reader::belief exact_reader::believe_last() const
{
    const node& n = d_chain.back();
    const double held = n.seen > 0 ? n.area / n.seen : n.entry.level;
    belief x{ held, variance_of(doubt_of(held)) };
    if (d_chain.size() > 1) {
        const link& l = n.entry;
        const belief& before = d_chain[d_chain.size() - 2].known;
        x = x.told(l.right,
                   (l.left + l.right) * l.level - l.left * before.mean,
                   l.left * l.left * before.variance + noise_into(d_chain.size() - 1) +
                       l.spread);
    }
    return n.inner_length > 0 ? x.told(1, n.inner, noise_of(n.drive, n.inner_length)) : x;
}

void exact_reader::pass_on(double last, size_t count, double end)
{
    d_solution.resize(d_chain.size());
    d_solution.back() = last;
    for (size_t i = d_chain.size() - 1; i-- > 0;) {
        const node& n = d_chain[i];
        const link& l = d_chain[i + 1].entry;
        const double rest = (l.left + l.right) * l.level - l.right * d_solution[i + 1];
        d_solution[i] =
            n.passed ? n.known.mean
                     : n.known.told(l.left, rest, noise_into(i + 1) + l.spread).mean;
    }
    for (size_t i = 0; i < count; i++) {
        const node& n = d_chain[i];
        if (const link& l = n.entry; i > 0 && n.cell > d_chain[i - 1].cell + 1) {
            // The cells with no pulse take up what the equation still lacks.
            const double lack = l.left * (l.level - d_solution[i - 1]) +
                                l.right * (l.level - d_solution[i]);
            const double share = 1 - l.left - l.right;
            const double more =
                share > 0 ? lack / share * (l.spread / (l.spread + noise_into(i))) : 0;
            push_sample(std::min(edge(n.cell), end), l.level + more, n.bias);
        }
        if (!n.passed) {
            push_sample(std::min(edge(n.cell + 1), end), d_solution[i], n.bias);
        }
    }
    // The last one passed stays, for the link that leaves it.
    d_chain[count - 1].passed = true;
    d_chain[count - 1].known.mean = d_solution[count - 1];
    d_chain.erase(d_chain.begin(),
                  d_chain.begin() + static_cast<std::ptrdiff_t>(count - 1));
}

void exact_reader::settle()
{
    const node last = d_chain.back();
    if (const node& first = d_chain.front(); d_chain.size() == 3 && first.passed &&
                                             first.cell + 2 == last.cell &&
                                             d_chain[1].inner_length == 0) {
        const node& single = d_chain[1];
        const double to = d_grid.edge(last.cell);
        const double level = between_settled(single.entry.area + last.entry.area,
                                             single.entry.begin,
                                             d_grid.edge(single.cell),
                                             to,
                                             last.entry.end,
                                             first.known.mean,
                                             last.inner,
                                             1 / d_grid.period());
        push_sample(edge(last.cell), level, single.bias);
        push_sample(edge(last.cell + 1), last.inner, std::abs(d_model.bias));
    } else {
        d_chain.back().bias = std::abs(d_model.bias);
        pass_on(last.inner, d_chain.size());
    }
    anchor(last.cell, last.inner, last.inner_length);
}

void exact_reader::anchor(int64_t cell, double level, double length)
{
    d_chain.assign(1, node());
    d_chain[0].cell = cell;
    d_chain[0].known = { level, noise_of(level + d_model.bias, length) };
    d_chain[0].drive = std::abs(level + d_model.bias);
    d_chain[0].passed = true;
}

void exact_reader::push_sample(double end, double level, double bias)
{
    const double least = exact_zero * rounding() / d_grid.period() * bias;
    hold(d_pieces.horizon(), end, std::abs(level) > least ? level : 0);
}

void exact_reader::take_usual(const double* ends, const double* levels, size_t n)
{
    if (!d_exact) {
        hold_reader::take_usual(ends, levels, n);
        return;
    }
    for (size_t i = 0; i < n; i++) {
        const double opened = i == 0 ? d_opened : ends[i - 1];
        take({ opened,
               ends[i],
               ends[i] - opened - d_model.refractory,
               d_model.leak,
               levels[i] });
    }
}

void exact_reader::silence(double time)
{
    if (!d_chain.empty()) {
        pass_on(believe_last().mean, d_chain.size());
        d_chain.clear();
    }
    hold_reader::silence(time);
}

void exact_reader::end_segment(double time)
{
    // Where the end came too soon for another pulse, the last sample goes on. It also
    // fills the time between two starts that are too close for any.
    if (!d_chain.empty()) {
        if (!d_chain.back().passed) {
            pass_on(believe_last().mean, d_chain.size(), time);
        }
        d_last_sample = d_chain.back().known.mean;
        d_chain.clear();
    } else if (!d_exact || !d_model.steady()) {
        d_last_sample.reset();
    }
    if (d_last_sample && d_model.bias != 0 &&
        !exceeds(time - d_opened, d_grid.period())) {
        push_sample(time, *d_last_sample, std::abs(d_model.bias));
    } else {
        d_last_sample.reset();
    }
    hold_reader::end_segment(time);
}

double exact_reader::hold_back(const train_params& params) const
{
    const double chain = d_how.is_exact_for(params, d_where)
                             ? widest_chain + 2 * params.grid_in_periods()
                             : 0;
    return hold_reader::hold_back(params) + chain;
}

void exact_reader::shift(double items)
{
    hold_reader::shift(items);
    d_grid.shift(items);
    for (node& n : d_chain) {
        n.entry.begin -= items;
        n.entry.end -= items;
    }
}

} // namespace gr::ifc::kernel
