// SPDX-License-Identifier: GPL-3.0-or-later
#include "chunks.h"
#include "resting.h"

#include <gnuradio/ifc/file/writer.h>

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>
#include <utility>

namespace gr::ifc::file {

using kernel::pulse_queue;

namespace {
//! A chunk is written once it has this many pulses, or their like in other things.
constexpr size_t chunk_load = 1 << 16;
//! Steady pulses on a clock take far fewer bytes, and FLAC and zstd need long runs.
constexpr size_t steady_chunk_load = 1 << 18;
constexpr size_t event_load = 32;
constexpr size_t most_parts = 512;
} // namespace

class writer::impl
{
public:
    impl(const header& head, std::string name)
        : d_name(std::move(name)),
          d_head(pack_header(head)),
          d_version(std::max(head.version, head.origin == 0 ? 1U : 2U)),
          d_in_seconds(head.in_seconds()),
          d_rails(head.rails())
    {
        d_end.offset = d_in_seconds ? kernel::infinity : 0;
        for (size_t i = 0; i < head.arrays.size(); i++) {
            d_rails[i].habits.hint = { 0, head.arrays[i].samp_rate.value_or(1), true };
            d_end.offset = std::min(d_end.offset, head.arrays[i].start);
        }
        d_written = d_end;
    }
    impl(const impl&) = delete;
    impl& operator=(const impl&) = delete;
    ~impl()
    {
        if (d_owned && d_descriptor >= 0) {
            set_resting(d_descriptor, false);
            ::close(d_descriptor);
        }
    }

    void open(int descriptor, bool owned)
    {
        d_descriptor = descriptor;
        d_owned = owned;
        send(pack_preamble(d_version));
        send_chunk("HEAD", false, d_head);
    }

    void write(const std::vector<pulse_queue*>& trains)
    {
        expect(trains.size() == d_rails.size(), "each rail must have one queue");
        require(d_fault == 0);
        resume();
        const bool closed = std::all_of(
            trains.begin(), trains.end(), [](const pulse_queue* t) { return t->closed; });
        // A rail that has closed is silent while the others go on.
        std::optional<instant> goal;
        for (const pulse_queue* train : trains) {
            if (!train->marks.empty() && train->marks.back().params.steady() &&
                train->marks.back().params.clock > 0) {
                d_full = steady_chunk_load;
            }
            const instant horizon = locate(*train, train->horizon, closed);
            if ((closed || !train->closed) &&
                (!goal || precedes(horizon, *goal) != closed)) {
                goal = horizon;
            }
        }
        for (bool last = false; !last;) {
            const instant target = goal.value_or(d_end);
            const instant cut = next_cut(trains, target);
            last = !precedes(cut, target);
            for (size_t rail = 0; rail < trains.size(); rail++) {
                take(rail, *trains[rail], cut, last && closed);
            }
            d_end = precedes(d_end, cut) ? cut : d_end;
            if (!last || d_load >= d_full) {
                flush();
            }
        }
    }

    void retune(tuning change)
    {
        expect(change.rail < d_rails.size() && std::isfinite(change.center_freq) &&
                   !d_in_seconds,
               "a tuning needs a rail that counts in items, and a finite frequency");
        resume();
        change.item += d_earlier;
        d_rails[change.rail].tunings.push_back(change);
    }

    void flush()
    {
        if (d_load == 0 && !precedes(d_written, d_end)) {
            return;
        }
        std::vector<std::pair<const std::deque<part>*, rail_habits*>> all;
        bool has_events = false;
        for (size_t i = 0; i < d_rails.size(); i++) {
            rail_output& rail = d_rails[i];
            if (rail.parts.empty()) {
                open_part(i, d_in_seconds ? 0 : d_end.base);
            }
            for (const part& piece : rail.parts) {
                has_events = has_events || piece.has_events();
            }
            all.emplace_back(&rail.parts, &rail.habits);
        }
        const packed_parts packed = pack_parts(all);
        for (rail_output& rail : d_rails) {
            rail.parts.clear();
        }
        raise_version(packed.needs_version_3 ? 3 : 1);
        d_load = 0;
        d_written = d_end;
        send_chunk("DATA", has_events, packed.payload);
    }

    void finish()
    {
        require(d_fault == 0);
        if (!d_finished) {
            flush();
            send_chunk("TAIL", false, {});
            d_finished = true;
        }
        if (d_owned && d_descriptor >= 0) {
            set_resting(d_descriptor, true);
        }
    }

    bool wake() { return !d_owned || wake_writer(d_descriptor, d_name); }

    void close()
    {
        finish();
        const int descriptor = std::exchange(d_descriptor, -1);
        if (d_owned && descriptor >= 0) {
            set_resting(descriptor, false);
            require(::close(descriptor) == 0);
        }
    }

    uint64_t bytes() const { return d_bytes; }

private:
    struct rail_output {
        std::deque<part> parts; //!< of the chunk to come
        std::deque<tuning> tunings;
        rail_habits habits;
        uint64_t pulses = 0;
        std::optional<lone_pulse> previous;
    };

    static bool precedes(const instant& a, const instant& b)
    {
        return std::pair(a.base, a.offset) < std::pair(b.base, b.offset);
    }

    //! A stream's chunks end on whole items, unless \p exactly.
    instant locate(const pulse_queue& train, double time, bool exactly = false) const
    {
        if (d_in_seconds) {
            return { 0, time };
        }
        expect(std::abs(time) < static_cast<double>(last_item), "a time is out of range");
        const double whole = std::floor(time);
        return { d_earlier + train.origin + static_cast<int64_t>(whole),
                 exactly ? time - whole : 0 };
    }

    //! Where the chunk is full, if that is before \p goal.
    instant next_cut(const std::vector<pulse_queue*>& trains, instant goal) const
    {
        const size_t share = std::max<size_t>(d_full / trains.size(), 1024);
        const auto cut_after = [&](const pulse_queue& train, double time) {
            const instant cut = locate(
                train, d_in_seconds ? std::nextafter(time, kernel::infinity) : time + 1);
            goal = precedes(cut, goal) ? cut : goal;
        };
        for (const pulse_queue* train : trains) {
            if (train->size() > share) {
                cut_after(*train, train->times[share]);
            }
            if (train->marks.size() > share) {
                cut_after(*train, train->marks[share].time);
            }
        }
        return goal;
    }

    part& open_part(size_t index, int64_t origin)
    {
        rail_output& rail = d_rails[index];
        if (rail.parts.empty() || rail.parts.back().train.origin != origin) {
            const bool first = rail.parts.empty();
            part& piece = rail.parts.emplace_back();
            piece.rail = index;
            piece.train.origin = origin;
            piece.train.first = rail.pulses;
            piece.previous = first ? rail.previous : std::nullopt;
            d_load += first ? 1 : d_full / most_parts;
        }
        return rail.parts.back();
    }

    //! Move what \p train has before \p cut, or at it if \p inclusive, into the chunk.
    void take(size_t index, pulse_queue& train, const instant& cut, bool inclusive)
    {
        rail_output& rail = d_rails[index];
        const int64_t origin = d_earlier + train.origin;
        const double until = inclusive
                                 ? std::nextafter(cut.from(origin), kernel::infinity)
                                 : cut.from(origin);
        const auto event = [&]() -> part& {
            d_load += event_load;
            return open_part(index, origin);
        };
        // The reader would take what is out of order for damage.
        const auto earliest = [&] {
            const double taken = d_end.from(origin);
            return rail.previous ? std::max(taken, rail.previous->time.from(origin))
                                 : taken;
        };
        for (;;) {
            if (const kernel::mark* m = train.mark_before(until)) {
                expect(m->time >= earliest(), "an event comes too late to be written");
                raise_version(kernel::needs_version_2(m->params) ? 2 : 1);
                event().train.add_mark(m->kind, m->time, m->params, m->lead);
                train.marks.pop_front();
            } else if (const size_t n = train.run_before(until, false); n > 0) {
                expect(train.times[0] >= earliest() &&
                           std::is_sorted(train.times.begin(), train.times.begin() + n),
                       "pulses must be in order of time");
                pulse_queue& kept = open_part(index, origin).train;
                kept.times.append(train.times.begin(), n);
                kept.polarities.append(train.polarities.begin(), n);
                rail.previous = { { origin, train.times[n - 1] },
                                  train.polarities[n - 1] };
                rail.pulses += n;
                d_load += n;
                train.drop(n);
            } else {
                break;
            }
        }
        const int64_t end = (inclusive ? last_item : cut.base) - d_earlier;
        for (auto& ties = train.anchors; !ties.empty() && ties.front().item < end;
             ties.pop_front()) {
            event().train.anchors.emplace_back(ties.front()).item += d_earlier;
        }
        for (auto& items = train.saturations; !items.empty() && items.front() < end;
             items.pop_front()) {
            event().train.saturations.push_back(items.front() + d_earlier);
        }
        for (auto& all = rail.tunings; !all.empty() && all.front().item < end + d_earlier;
             all.pop_front()) {
            event().tunings.push_back(all.front());
        }
    }

    //! Where the preamble is out of reach, an older reader stops at the new
    //! records.
    void raise_version(uint32_t version)
    {
        if (version <= d_version) {
            return;
        }
        d_version = version;
        if (d_owned && lseek(d_descriptor, 0, SEEK_CUR) > 0) {
            const std::string preamble = pack_preamble(d_version);
            require(pwrite(d_descriptor, preamble.data(), preamble.size(), 0) ==
                    static_cast<ssize_t>(preamble.size()));
        }
    }

    //! After finish(), make the file unfinished again.
    void resume()
    {
        if (!d_finished) {
            return;
        }
        if (!wake()) {
            errno = ENOENT;
            require(false);
        }
        d_finished = false;
        d_earlier = d_end.base + (d_end.offset > 0 ? 1 : 0);
        // Left in place, the tail would make a file that is cut just after it look whole.
        if (d_owned &&
            lseek(d_descriptor, -static_cast<off_t>(frame_size), SEEK_CUR) > 0) {
            d_bytes -= frame_size;
            d_number--;
        }
        d_load++;
        flush();
    }

    void send_chunk(const char* type, bool has_events, std::string_view payload)
    {
        send(pack_chunk({ type, d_number++, has_events, d_end }, payload));
    }

    void send(std::string_view bytes)
    {
        require(d_fault == 0);
        while (!bytes.empty()) {
            const ssize_t sent = ::write(d_descriptor, bytes.data(), bytes.size());
            require(sent >= 0 || errno == EINTR);
            bytes.remove_prefix(std::max<ssize_t>(sent, 0));
            d_bytes += std::max<ssize_t>(sent, 0);
        }
    }

    void require(bool succeeded)
    {
        if (!succeeded) {
            d_fault = d_fault != 0 ? d_fault : errno;
            throw std::system_error(
                d_fault, std::generic_category(), "cannot write " + d_name);
        }
    }

    std::string d_name;
    std::string d_head;
    uint32_t d_version;
    bool d_in_seconds;
    std::deque<rail_output> d_rails;

    int d_descriptor = -1;
    bool d_owned = false;
    int d_fault = 0;
    uint64_t d_bytes = 0;
    uint64_t d_number = 0;

    int64_t d_earlier = 0; //!< the items before the last finish()
    instant d_end;         //!< of what has been taken
    instant d_written;
    size_t d_load = 0;
    size_t d_full = chunk_load;
    bool d_finished = false;
};

writer::writer(const std::string& path, const header& head)
    : d_impl(std::make_unique<impl>(head, path))
{
    d_impl->open(claim(path).take(), true);
}

writer::writer(claim& place, const header& head)
    : d_impl(std::make_unique<impl>(head, place.path()))
{
    d_impl->open(place.take(), true);
}

writer::writer(int descriptor, const header& head, const std::string& name)
    : d_impl(std::make_unique<impl>(head, name))
{
    d_impl->open(descriptor, false);
}

writer::~writer() = default;
void writer::write(const std::vector<pulse_queue*>& rails) { d_impl->write(rails); }
void writer::retune(const tuning& change) { d_impl->retune(change); }
void writer::flush() { d_impl->flush(); }
void writer::finish() { d_impl->finish(); }
bool writer::wake() { return d_impl->wake(); }
void writer::close() { d_impl->close(); }
uint64_t writer::bytes() const { return d_impl->bytes(); }

} // namespace gr::ifc::file
