// SPDX-License-Identifier: GPL-3.0-or-later
#include "sampled_filter.h"
#include "model/vectorized.h"
#include "read/sampler.h"

#include <gnuradio/ifc/kernel/rate_ratio.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! The periods whose means are taken together, and fit the cache.
constexpr size_t means_at_once = 2048;
//! It pauses after this many turns, so that a long silence fills no memory.
constexpr int turns_at_once = 8;
//! In a pause, it asks at the first period and then after each so many if it has rung
//! out.
constexpr int64_t ringing_step = 128;
} // namespace

sampled_filter::sampled_filter(size_t rails, rate_ratio ratio)
    : d_ratio(ratio), d_rails(rails)
{
    d_traits.sampling = ratio;
}

void sampled_filter::redesign()
{
    if (d_samp_rate == 0) {
        return;
    }
    d_span = design(d_samp_rate, d_item);
    for (rail& r : d_rails) {
        std::vector<double> past(d_span - 1);
        const size_t kept = std::min(past.size(), r.means.size());
        std::copy_backward(r.means.end() - kept, r.means.end(), past.end());
        r.means.truncate(0);
        r.means.append(past.data(), past.size());
    }
}

void sampled_filter::begin(double time)
{
    d_next = std::ceil(time - on_the_sample);
    d_item = d_where.origin() + static_cast<int64_t>(d_next);
    for (rail& r : d_rails) {
        r.began = time;
    }
}

void sampled_filter::note(size_t port, const mark& m)
{
    const bool paused = m.params.paused != 0;
    rail& r = d_rails[port];
    if (m.kind != event::change ||
        paused != (r.restarts.empty() ? r.paused : r.restarts.back().paused)) {
        r.restarts.push_back({ m.time - m.onset,
                               m.kind == event::change ? 0 : m.params.samp_rate,
                               paused });
    }
}

size_t sampled_filter::follow_restarts(size_t n)
{
    const auto clear = [this](rail& r) {
        r.means.truncate(0);
        std::fill_n(r.means.room(d_span - 1), d_span - 1, 0.0);
        r.means.commit(d_span - 1);
    };
    for (rail& r : d_rails) {
        for (; !r.restarts.empty(); r.restarts.pop_front()) {
            const restart& next = r.restarts.front();
            if (const double wait = std::ceil(next.time - d_next - on_the_sample);
                wait > 0) {
                n = static_cast<size_t>(std::min(wait, static_cast<double>(n)));
                break;
            }
            r.paused = next.paused;
            d_quiet_since = d_item;
            d_idle = false;
            if (next.samp_rate == 0) {
                continue;
            }
            if (next.samp_rate != d_samp_rate) {
                d_samp_rate = next.samp_rate;
                d_span = design(d_samp_rate, d_item);
                std::for_each(d_rails.begin(), d_rails.end(), clear);
            }
            clear(r);
            rest();
            r.began = std::max(r.began, next.time);
        }
    }
    return n;
}

void sampled_filter::take_means(rail& r, piece_queue& signal, size_t n) const
{
    double* means = r.means.room(n + sample_slack);
    size_t piece = 0;
    size_t done = 0;
    if (const double end = d_next + 0.5; r.began > d_next - 0.5) {
        means[done++] = area_between(signal, piece, r.began, end) / (end - r.began);
    }
    if (done < n) {
        const double first = d_next + static_cast<double>(done);
        sample_means(signal, piece, first, means + done, n - done);
    }
    r.means.commit(n);
    signal.drop(piece);
}

double* sampled_filter::add_cells(piece_queue& out, size_t count)
{
    const double first_end = std::floor(out.horizon() + 0.5) + 0.5;
    vectorized([ends = out.ends.room(count), first_end, size = static_cast<int>(count)] {
        for (int k = 0; k < size; k++) {
            ends[k] = first_end + k;
        }
    });
    out.ends.commit(count);
    double* const levels = out.coefficients.room(count);
    out.coefficients.commit(count);
    return levels;
}

void sampled_filter::add_zeros(piece_queue& out, int64_t count)
{
    if (count > 0) {
        out.push(std::floor(out.horizon() + 0.5) - 0.5 + static_cast<double>(count),
                 { 0, { 0 } });
    }
}

bool sampled_filter::pass_pause(const signals& in, const signals& out, double whole)
{
    const auto is_zero = [](const rail& r) {
        return std::all_of(
            r.means.begin(), r.means.end(), [](double x) { return x == 0; });
    };
    if (!d_idle && (d_item - d_quiet_since) % ringing_step == 0) {
        d_idle = std::all_of(d_rails.begin(), d_rails.end(), is_zero) && rung_out();
    }
    // In arrays, the last burst may reach past its cell by a rounding error.
    const auto first_after = [](const piece_queue& x, double time) {
        return std::upper_bound(x.ends.begin(), x.ends.end(), time) - x.ends.begin();
    };
    for (size_t i = 0; d_idle && i < in.size(); i++) {
        const double until = in[i]->zero_until(first_after(*in[i], d_next - 0.5 + 1e-6));
        whole = std::min(whole, std::floor(until - d_next + 0.5 + 1e-6));
        d_idle = whole >= 1;
    }
    if (!d_idle) {
        return false;
    }
    const auto n = static_cast<int64_t>(
        follow_restarts(static_cast<size_t>(std::min(whole, 0x1p20))));
    const int64_t count = d_ratio.ceil(d_item + n) - next_result();
    passed_over(count);
    d_item += n;
    d_next += static_cast<double>(n);
    for (piece_queue* y : out) {
        add_zeros(*y, count);
    }
    for (piece_queue* x : in) {
        x->drop(first_after(*x, d_next - 0.5));
    }
    return true;
}

void sampled_filter::give(size_t n, const signals& out)
{
    const int64_t first = next_result();
    const auto count =
        static_cast<size_t>(d_ratio.ceil(d_item + static_cast<int64_t>(n)) - first);
    const int64_t wait =
        rate_ratio(static_cast<int>(d_ratio.down()), static_cast<int>(d_ratio.up()))
            .floor(first) -
        d_item;
    if (count == 0) {
        return;
    }
    windows oldest{};
    results levels{};
    for (size_t i = 0; i < d_rails.size(); i++) {
        oldest[i] = d_rails[i].means.begin() + wait;
    }
    for (size_t i = 0; i < out.size(); i++) {
        levels[i] = add_cells(*out[i], count);
        std::fill_n(levels[i], count, 0.0); // only silence comes before the first start
    }
    if (d_samp_rate > 0) {
        compute(oldest, count, levels);
    }
}

void sampled_filter::apply(const signals& in, const signals& out)
{
    const double most = std::ceil(means_at_once / std::max(d_ratio.scaled(1), 1.0));
    for (int turn = 0;; turn++) {
        double known = infinity;
        for (const piece_queue* signal : in) {
            known = std::min(known, signal->horizon());
        }
        const double whole = std::floor(known - d_next + 0.5);
        d_paused = whole >= 1;
        if (!d_paused || turn == turns_at_once ||
            out[0]->size() >= turns_at_once * means_at_once) {
            return;
        }
        size_t n = follow_restarts(static_cast<size_t>(std::min(whole, most)));
        if (std::all_of(
                d_rails.begin(), d_rails.end(), [](const rail& r) { return r.paused; })) {
            if (pass_pause(in, out, whole)) {
                continue;
            }
            n = std::min<size_t>(n,
                                 ringing_step - (d_item - d_quiet_since) % ringing_step);
        }
        for (size_t i = 0; i < d_rails.size(); i++) {
            take_means(d_rails[i], *in[i], n);
        }
        give(n, out);
        for (rail& r : d_rails) {
            r.means.drop(n);
        }
        d_item += static_cast<int64_t>(n);
        d_next += static_cast<double>(n);
    }
}

void sampled_filter::shift(double items)
{
    d_next -= items;
    for (rail& r : d_rails) {
        r.began -= items;
        for (restart& next : r.restarts) {
            next.time -= items;
        }
    }
}

} // namespace gr::ifc::kernel
