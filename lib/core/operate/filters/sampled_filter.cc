// SPDX-License-Identifier: GPL-3.0-or-later
#include "sampled_filter.h"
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
    if (m.kind != event::change) {
        d_rails[port].restarts.push_back({ m.time - m.onset, m.params.samp_rate });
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
        piece_queue& y = *out[i];
        const double first_end = std::floor(y.horizon() + 0.5) + 0.5;
        double* ends = y.ends.room(count);
        for (size_t k = 0; k < count; k++) {
            ends[k] = first_end + static_cast<int>(k);
        }
        y.ends.commit(count);
        levels[i] = y.coefficients.room(count);
        std::fill_n(levels[i], count, 0.0); // only silence comes before the first start
        y.coefficients.commit(count);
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
        const size_t n = follow_restarts(static_cast<size_t>(std::min(whole, most)));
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
