// SPDX-License-Identifier: GPL-3.0-or-later
#include "size_guard.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc::kernel {

namespace {
//! The most pulses that are made before a rehearsal, in all outputs: 300 MB.
constexpr double most_unrehearsed = 1 << 25;
//! From this many on, a pace that would pass the limit is cause for one too.
constexpr double telling_pulses = 1 << 18;

//! An upper bound on how far \p signal moves up and down, from \p level, before \p until.
double travel_bound(const piece_queue& signal, double level, double until)
{
    double travel = 0;
    for (size_t i = 0; i < signal.size() && signal.begin_of(i) < until; i++) {
        const polynomial x = signal.shape(i);
        const double length = signal.ends[i] - signal.begin_of(i);
        travel += std::abs(x(0) - level) + x.swing(length);
        level = x(length);
    }
    return travel;
}
} // namespace

size_guard::size_guard(const std::vector<train_view>& operands,
                       size_t outputs,
                       std::function<void()> rehearse,
                       context where,
                       double zero,
                       double rate)
    : d_marks(operands.front().marks),
      d_most_unrehearsed(most_unrehearsed / static_cast<double>(outputs)),
      d_rehearse(std::move(rehearse)),
      d_where(std::move(where)),
      d_zero(zero),
      d_rate(rate)
{
    for (const train_view& operand : operands) {
        d_pauses =
            d_pauses || std::any_of(operand.marks.begin(),
                                    operand.marks.end(),
                                    [](const mark& m) { return m.params.paused != 0; });
        d_start = std::min(d_start, local(operand.start()));
        d_end = std::min(d_end, local(operand.stop));
    }
}

double size_guard::alike_until(double now)
{
    const auto alike = [](const train_params& a, const train_params& b) {
        return a.grid == b.grid && a.steady() == b.steady();
    };
    while (d_unlike < d_marks.size() &&
           (local(d_marks[d_unlike].time) < now ||
            alike(d_marks[d_unlike - 1].params, d_marks[d_unlike].params))) {
        d_unlike++;
    }
    return d_unlike < d_marks.size() ? std::min(local(d_marks[d_unlike].time), d_end)
                                     : d_end;
}

void size_guard::before(const firer& f, const piece_queue& signal, double until)
{
    if (!f.started()) {
        return;
    }
    const train_params model = f.params().in_periods();
    const auto made = static_cast<double>(f.train().total());
    if (model.grid > 0 && !d_pauses) {
        // A steady cell has up to two pulses. A sparse one costs the time of one.
        const double end =
            f.self_ranging() ? std::max(alike_until(f.now()), until) : until;
        const double cells = std::floor((end - f.now()) / model.grid);
        if (!((f.self_ranging() ? made + 2 * cells : cells) <= max_pulses_per_array)) {
            d_where.report(
                severity::error,
                "size",
                "this result has too many samples, and would pass the limit of " +
                    show(max_pulses_per_array) +
                    " pulses; take it a slice at a time, or as a stream");
        }
    }
    if (f.self_ranging() || f.counting() || d_rehearsed) {
        return;
    }

    const double length = std::max(until - f.now(), 0.0);
    const double drive =
        model.model == models::delta
            ? travel_bound(signal, f.level(), until)
            : std::abs(model.bias) * length +
                  (model.model == models::asdm ? 0 : signal.area_bound(until));
    double more = drive / model.least_threshold();
    if (model.refractory > 0) {
        more = std::min(length / model.refractory + 1, more);
    }
    const double most = made + more;
    const bool on_pace_to_fit =
        most * (d_end - d_start) <= max_pulses_per_array * (until - d_start);
    const bool harmless =
        most <= telling_pulses ||
        (on_pace_to_fit && (most <= d_most_unrehearsed || until >= d_end));
    if (!d_rehearse || std::isnan(more)) {
        require_room(f, more);
    } else if (!harmless) {
        d_rehearse();
        d_rehearsed = true;
    }
}

void size_guard::require_room(const firer& f, double more) const
{
    if (!(static_cast<double>(f.train().total()) + more <= max_pulses_per_array)) {
        d_where.report(
            severity::error,
            "size",
            "threshold " + show(f.params().threshold) +
                " is too small for this result, which would pass the limit of " +
                show(max_pulses_per_array) + " pulses; give a larger threshold");
    }
}

void size_guard::require_pace(const firer& f, double density) const
{
    const double samples = (f.now() - d_start) * density + 1;
    const double pace = static_cast<double>(f.train().total()) / samples;
    if (density > 0 && !f.self_ranging() && pace > max_pulses_per_sample) {
        d_where.report(severity::error,
                       "size",
                       "threshold " + show(f.params().threshold) +
                           " is too small for this result, which would have " +
                           show(std::ceil(pace)) +
                           " pulses a sample where the limit is " +
                           show(max_pulses_per_sample) + "; give a larger threshold");
    }
}

} // namespace gr::ifc::kernel
