// SPDX-License-Identifier: GPL-3.0-or-later
#include "chunks.h"
#include "resting.h"

#include <gnuradio/ifc/file/reader.h>
#include <gnuradio/ifc/kernel/arrays.h>
#include <gnuradio/ifc/kernel/train_state.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc::file {

using kernel::pulse_queue;

namespace {

//! With the origin two epochs behind, times this far ahead still keep every quantum.
constexpr int64_t longest_read = 1 << 18;

} // namespace

//! Counts a file's times in items, whatever its own unit.
struct item_scale {
    bool in_seconds = false;
    double zero = 0;
    double rate = 0;

    item_scale(const chunk_input& input, double samp_rate)
        : in_seconds(input.head().in_seconds()),
          zero(input.zero()),
          rate(in_seconds && kernel::require_non_negative("samp_rate", samp_rate) > 0
                   ? samp_rate
                   : input.head().samp_rate)
    {
    }

    //! \p time, counted from the item \p origin.
    double local(const instant& time, int64_t origin) const
    {
        if (!in_seconds) {
            return time.from(origin);
        }
        const double items = (time.offset - zero) * rate - static_cast<double>(origin);
        static const kernel::context stream = kernel::context::stream({});
        return std::abs(items) < 0x1p19 ? stream.snap(items) : items;
    }

    //! The items that lie wholly before \p end or, if \p last, that begin before it.
    int64_t items(const instant& end, bool last) const
    {
        if (!in_seconds) {
            return end.base + (last && end.offset > 0 ? 1 : 0);
        }
        const double count = (end.offset - zero) * rate;
        if (!(count < static_cast<double>(last_item))) {
            throw std::invalid_argument("samp_rate " + kernel::show(rate) +
                                        " is too high for so long a train");
        }
        // As in PulseTrain.sample_count, rounding must not add an item.
        const double size = std::max(std::abs(zero), std::abs(end.offset));
        const double rounding =
            4 * (std::nextafter(size, kernel::infinity) - size) * rate;
        return static_cast<int64_t>(
            last ? std::ceil(count - std::min(1e-9 + rounding, 0.5)) : std::floor(count));
    }

    std::deque<kernel::anchor> anchors(const array_info& array) const
    {
        const kernel::train_view none{};
        const kernel::train_feed feed(none, zero, rate);
        std::deque<kernel::anchor> ties;
        for (const kernel::timed_anchor& tie : array.anchors) {
            kernel::anchor& made = ties.emplace_back(feed.anchor_for(tie));
            made.item = std::clamp(made.item, -last_item, last_item);
        }
        return ties;
    }
};

class reader::impl
{
public:
    impl(const std::string& path, double samp_rate)
        : input(path), scale(input, samp_rate), d_path(path)
    {
        restart();
    }

    void seek(double seconds, int64_t first_item)
    {
        kernel::require_non_negative("the time to seek", seconds);
        require_rate();
        input.rewind();
        restart();
        // Chunks that end a little before the time are sure to end before its item.
        const double before = scale.zero + seconds - 2 / scale.rate;
        bool skims = !d_sums;
        while (seconds > 0 && input.next(skims ? before : -kernel::infinity) &&
               input.end_seconds().second < before) {
            pass(last_item, nullptr);
            if (d_sums && skims) {
                input.rewind();
                restart();
                skims = false;
            }
        }

        const int64_t item = item_at(seconds);
        pass(item, nullptr);
        while (scale.local(input.end(), item) < 0 && input.next()) {
            pass(item, nullptr);
        }
        d_loaded = true;
        d_item = item;
        d_shift = first_item - item;
    }

    bool read(const std::vector<pulse_queue*>& trains)
    {
        expect(trains.size() == d_rails.size(), "each rail must have one queue");
        if (scale.in_seconds) {
            require_rate();
        }
        tunings.clear();
        const bool more = d_loaded || input.next();
        if (!std::exchange(d_joined, true)) {
            join(trains);
        }
        // The last item waits for the end of the file, since pulses may lie at its very
        // end.
        const int64_t end = more ? scale.items(input.end(), false) - 1
                                 : scale.items(input.end(), input.missing().empty());
        d_loaded = more && end - d_item > longest_read;
        d_item = d_loaded ? d_item + longest_read : std::max(d_item, end);
        pass(d_loaded ? d_item : last_item, &trains);
        for (size_t i = 0; i < trains.size(); i++) {
            pulse_queue& train = *trains[i];
            for (auto& ties = d_rails[i].later;
                 !ties.empty() && ties.front().item < d_item;
                 ties.pop_front()) {
                train.anchors.emplace_back(ties.front()).item += d_shift;
            }
            train.horizon = static_cast<double>(d_item + d_shift - train.origin);
            train.closed = !more;
            if (!more) {
                end_train(train);
            }
        }
        return more;
    }

    chunk_input input;
    item_scale scale;
    std::vector<tuning> tunings;

private:
    //! What a train that is joined midway needs to know of its past.
    struct rail_past {
        std::optional<kernel::train_params> params;
        rail_clock clock;
        instant opened; //!< when the open interval began, but for `lead`
        double lead = 0;
        instant reset;         //!< the last start or gap
        double grid_phase = 0; //!< of that mark
        kernel::train_state state;
        std::optional<kernel::anchor> anchor;
        std::optional<double> center_freq;
        std::deque<kernel::anchor> later; //!< an array's anchors that are still to come
    };

    void require_rate() const
    {
        if (scale.rate == 0) {
            throw std::invalid_argument(d_path +
                                        " has no sample rate of its own: give one");
        }
    }

    void restart()
    {
        const header& head = input.head();
        d_rails.assign(head.rails(), {});
        for (size_t i = 0; i < d_rails.size(); i++) {
            d_rails[i].opened = { 0, scale.zero };
            d_rails[i].center_freq =
                scale.in_seconds ? head.arrays[i].center_freq : head.center_freq;
            if (scale.in_seconds && scale.rate > 0) {
                d_rails[i].later = scale.anchors(head.arrays[i]);
            }
        }
        d_item = d_shift = 0;
        d_loaded = d_joined = false;
    }

    //! By the first rail's clock, with the changes of rate in the present chunk.
    int64_t item_at(double seconds)
    {
        rail_clock clock = d_rails[0].clock;
        for (const part& piece : input.parts()) {
            for (const kernel::mark& m : piece.train.marks) {
                rail_clock next = clock;
                next.follow(m, piece.train.origin);
                if (piece.rail == 0 && next.elapsed <= seconds) {
                    clock = next;
                }
            }
        }
        const double items = scale.in_seconds || clock.rate == 0
                                 ? seconds * scale.rate
                                 : clock.since + (seconds - clock.elapsed) * clock.rate;
        return static_cast<int64_t>(std::clamp(items + 1e-6, 0.0, 0x1p59));
    }

    kernel::mark in_items(kernel::mark m) const
    {
        if (scale.in_seconds) {
            m.params.samp_rate = scale.rate;
            m.lead *= scale.rate;
        }
        m.params = m.params.for_stream();
        return m;
    }

    //! Take what comes before \p item out of the chunk: into \p trains, or into the past.
    void pass(int64_t item, const std::vector<pulse_queue*>* trains)
    {
        for (part& piece : input.parts()) {
            pulse_queue& from = piece.train;
            rail_past& past = d_rails[piece.rail];
            pulse_queue* to = trains ? (*trains)[piece.rail] : nullptr;
            const auto due = [&](double time) {
                return scale.local({ from.origin, time }, item) < 0;
            };
            const auto placed = [&](double time) {
                return scale.local({ from.origin, time }, to->origin - d_shift);
            };
            if (const auto last = std::exchange(piece.previous, std::nullopt);
                last && last->time.from(past.opened.base) > past.opened.offset) {
                past.opened = last->time;
                past.state.step(last->polarity, d_sums ? 0 : 1); // it was skipped
                past.lead = 0;
            }
            for (;;) {
                const double* begin = from.times.begin();
                const size_t run =
                    piece.unread > 0 ? 0 : from.run_before(kernel::infinity, true);
                if (const size_t n =
                        std::partition_point(begin, begin + run, due) - begin) {
                    if (to) {
                        std::transform(begin, begin + n, to->times.room(n), placed);
                        to->times.commit(n);
                        to->polarities.append(from.polarities.begin(), n);
                    }
                    past.opened = { from.origin, begin[n - 1] };
                    past.lead = 0;
                    past.state.pass(from.polarities.begin(), n);
                    from.drop(n);
                } else if (run == 0 && !from.marks.empty() &&
                           due(from.marks.front().time)) {
                    const kernel::mark m = in_items(from.marks.front());
                    if (to) {
                        to->add_mark(m.kind, placed(m.time), m.params, m.lead);
                    }
                    remember(m, from.origin, past);
                    from.marks.pop_front();
                } else {
                    break;
                }
            }
            pass_notes(piece, item, to);
        }
    }

    void remember(const kernel::mark& m, int64_t origin, rail_past& past)
    {
        d_sums = d_sums || m.params.model == kernel::models::delta;
        past.state.pass(m.kind, m.params);
        past.params = m.params;
        past.clock.follow(m, origin);
        if (m.kind != kernel::event::change) {
            past.opened = { origin, m.time };
            // A lead counts from a pulse, but a start brings no refractory period.
            past.lead = m.lead > 0 ? m.lead : m.params.in_periods().refractory;
            past.reset = past.opened;
            past.grid_phase = m.params.grid_phase;
        }
    }

    void pass_notes(part& piece, int64_t item, pulse_queue* to)
    {
        rail_past& past = d_rails[piece.rail];
        for (auto& ties = piece.train.anchors; !ties.empty() && ties.front().item < item;
             ties.pop_front()) {
            past.anchor = ties.front();
            if (to) {
                to->anchors.emplace_back(ties.front()).item += d_shift;
            }
        }
        for (auto& items = piece.train.saturations;
             !items.empty() && items.front() < item;
             items.pop_front()) {
            if (to) {
                to->saturations.push_back(items.front() + d_shift);
            }
        }
        for (auto& all = piece.tunings; !all.empty() && all.front().item < item;
             all.pop_front()) {
            past.center_freq = all.front().center_freq;
            if (to) {
                announce(
                    { piece.rail, all.front().item + d_shift, all.front().center_freq });
            }
        }
    }

    //! A later tuning on the same item replaces the earlier.
    void announce(const tuning& change)
    {
        const auto same =
            std::find_if(tunings.begin(), tunings.end(), [&](const tuning& t) {
                return t.rail == change.rail && t.item == change.item;
            });
        (same == tunings.end() ? tunings.emplace_back() : *same) = change;
    }

    void join(const std::vector<pulse_queue*>& trains)
    {
        const int64_t first = d_item + d_shift;
        for (size_t i = 0; i < trains.size(); i++) {
            rail_past& past = d_rails[i];
            pulse_queue& train = *trains[i];
            if (past.params) {
                past.params->grid_phase = past.grid_phase;
                train.add_mark(kernel::event::start,
                               static_cast<double>(first - train.origin),
                               past.state.joined(past.params->joined_after(
                                   -scale.local(past.reset, d_item))),
                               past.lead - scale.local(past.opened, d_item));
            }
            for (; !past.later.empty() && past.later.front().item <= d_item;
                 past.later.pop_front()) {
                past.anchor = past.later.front();
            }
            if (past.anchor) {
                train.anchors.push_back(
                    { first, past.anchor->at(d_item), past.anchor->samp_rate });
            }
            if (past.center_freq) {
                tunings.push_back({ i, first, *past.center_freq });
            }
        }
    }

    //! Rounding may have put the last of an array just past its last item.
    void end_train(pulse_queue& train) const
    {
        if (!input.missing().empty()) {
            train.drop_after(train.horizon);
        }
        for (double& time : train.times) {
            time = std::min(time, train.horizon);
        }
        for (kernel::mark& m : train.marks) {
            m.time = std::min(m.time, train.horizon);
        }
    }

    std::string d_path;
    std::vector<rail_past> d_rails;
    int64_t d_item = 0;    //!< the file's item that the horizons have reached
    int64_t d_shift = 0;   //!< the caller's item numbers less the file's
    bool d_loaded = false; //!< some of the present chunk is still to be handed out
    bool d_joined = false;
    bool d_sums = false; //!< a level is the sum of all earlier pulses, so none is skipped
};

reader::reader(const std::string& path, double samp_rate)
    : d_impl(std::make_unique<impl>(path, samp_rate))
{
}

reader::~reader() = default;
const header& reader::head() const { return d_impl->input.head(); }
double reader::samp_rate() const { return d_impl->scale.rate; }
bool reader::read(const std::vector<pulse_queue*>& rails) { return d_impl->read(rails); }
const std::vector<tuning>& reader::tunings() const { return d_impl->tunings; }
void reader::seek(double seconds, int64_t first_item)
{
    d_impl->seek(seconds, first_item);
}
void reader::rest() { set_resting(d_impl->input.descriptor(), true); }
void reader::wake() { set_resting(d_impl->input.descriptor(), false); }
const std::string& reader::missing() const { return d_impl->input.missing(); }

namespace {

//! A pause that has yet to end has the end last_item.
void note_pause(const kernel::mark& m,
                int64_t item,
                double seconds,
                std::vector<pause_summary>& all)
{
    const bool paused = !all.empty() && all.back().end == last_item;
    if (paused && m.params.paused == 0) {
        all.back().end = item;
        all.back().stop = seconds;
    } else if (!paused && m.params.paused != 0) {
        all.push_back({ item, last_item, seconds, 0, m.params.noise_floor });
    }
}

summary sum_up(const std::string& path, double samp_rate, double skip_before, double stop)
{
    chunk_input input(path);
    const item_scale scale(input, samp_rate);
    summary all;
    all.head = input.head();
    all.rails.resize(all.head.rails());
    for (rail_summary& rail : all.rails) {
        rail.center_freq = all.head.center_freq;
    }
    std::vector<std::optional<double>> tuned(all.rails.size(), all.head.center_freq);
    std::vector<rail_clock> clocks(all.rails.size());
    skip_before -= all.head.origin;
    stop -= all.head.origin;
    const auto wanted = [&] {
        return stop <= input.zero() || input.end_seconds().first <= stop;
    };
    while (wanted() && input.next(skip_before)) {
        for (const part& piece : input.parts()) {
            const pulse_queue& train = piece.train;
            rail_summary& rail = all.rails[piece.rail];
            rail.negative +=
                std::count(train.polarities.begin(), train.polarities.end(), -1);
            rail.saturations += train.saturations.size();
            for (const kernel::mark& m : train.marks) {
                rail.gaps += m.kind == kernel::event::gap;
                rail.changes += rail.params && m.kind != kernel::event::gap;
                rail.params = rail.params.value_or(m.params);
                rail_clock& clock = clocks[piece.rail];
                clock.follow(m, train.origin);
                const instant time{ train.origin, m.time };
                note_pause(m,
                           std::llround(std::clamp(scale.local(time, 0), 0.0, 0x1p60)),
                           clock.seconds(time.from(0)) - input.zero(),
                           rail.pauses);
            }
            if (!rail.start_time && !train.anchors.empty()) {
                rail.start_time = train.anchors.front().at(0);
            }
            for (const tuning& change : piece.tunings) {
                rail.center_freq = rail.center_freq.value_or(change.center_freq);
                const auto before = std::exchange(tuned[piece.rail], change.center_freq);
                rail.retunes += before.value_or(change.center_freq) != change.center_freq;
            }
        }
    }
    const std::vector<uint64_t> counts = input.count_pulses();
    for (size_t i = 0; i < counts.size(); i++) {
        all.rails[i].pulses = counts[i];
    }
    for (size_t i = 0; i < all.head.arrays.size(); i++) {
        rail_summary& rail = all.rails[i];
        rail.center_freq = all.head.arrays[i].center_freq;
        if (rail.params) {
            rail.params->samp_rate = scale.rate > 0 ? scale.rate : 1;
        }
        if (const auto& ties = all.head.arrays[i].anchors; !ties.empty()) {
            const double early = std::clamp(scale.zero - ties[0].time, -0x1p60, 0x1p60);
            const double whole = std::floor(early);
            rail.start_time = kernel::wall_time{ ties[0].wall.seconds,
                                                 ties[0].wall.fraction + (early - whole) }
                                  .after(static_cast<int64_t>(whole), 1.0);
        }
    }
    all.missing = input.missing();
    all.items = scale.items(input.end(), all.missing.empty());
    all.duration = input.end_seconds().second - input.zero();
    for (rail_summary& rail : all.rails) {
        note_pause({}, all.items, all.duration, rail.pauses);
    }
    all.bytes = input.bytes();
    return all;
}

} // namespace

summary summarize(const std::string& path, double samp_rate)
{
    return sum_up(path, samp_rate, -kernel::infinity, kernel::infinity);
}

summary skim(const std::string& path, double samp_rate, double stop)
{
    return sum_up(path, samp_rate, stop, stop);
}

} // namespace gr::ifc::file
