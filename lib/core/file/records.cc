// SPDX-License-Identifier: GPL-3.0-or-later
#include "records.h"

#include "coders.h"
#include "pulses.h"

#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace gr::ifc::file {

namespace {

enum record_type : uint8_t {
    layout_record = 1,
    array_record = 2,
    array_anchor_record = 3,
    origin_record = 4,
    part_record = 16,
    previous_record = 17,
    pulses_record = 18,
    mark_record = 19,
    anchor_record = 20,
    saturation_record = 21,
    tuning_record = 22,
    required_record = 23,
    steady_pulses_record = 24,
    packed_record = 25,
    samples_record = 26,
    predicted_record = 27,
    modelled_record = 28,
    first_optional_record = 64,
    remarks_record = 80,
    datatype_record = 81,
    host_time_record = 82
};

//! Records 25 to 28 can stand for far more than their size. No chunk expands to more than
//! these, so that a damaged one takes bounded time and memory.
constexpr uint64_t most_expanded = 1 << 22; //!< pulses, and likewise samples
constexpr uint64_t most_unpacked = 1 << 24; //!< bytes
//! A shorter run teaches its code too little.
constexpr size_t shortest_modelled = 128;

//! What the records of one chunk share.
struct chunk_state {
    bool with_pulses;
    std::map<size_t, rail_samples> samples;
    uint64_t pulses = 0;
    uint64_t values = 0;
};

constexpr std::array<kernel::event, 3> event_codes = { kernel::event::start,
                                                       kernel::event::change,
                                                       kernel::event::gap };

//! Call take(type, body) for each record but the optional ones that are unknown.
template <class Take>
void each_record(std::string_view payload, Take take)
{
    for (byte_input in{ payload }; !in.bytes.empty();) {
        const uint64_t type = in.count();
        byte_input body{ in.take(in.count()) };
        if (type < first_optional_record ||
            (type >= remarks_record && type <= host_time_record)) {
            take(type, body);
        }
    }
}

void put_optional(const std::optional<double>& value, byte_output& out)
{
    out.count(value.has_value());
    if (value) {
        out.real(*value);
    }
}

bool get_flag(byte_input& in)
{
    const uint64_t flag = in.count();
    expect(flag < 2, "a flag is neither 0 nor 1");
    return flag == 1;
}

std::optional<double> get_optional(byte_input& in)
{
    return get_flag(in) ? std::optional(in.real()) : std::nullopt;
}

void put_wall_time(const kernel::wall_time& time, byte_output& out)
{
    out.count(time.seconds);
    out.real(time.fraction);
}

double get_finite(byte_input& in)
{
    const double value = in.real();
    expect(std::isfinite(value), "a number is not finite");
    return value;
}

kernel::wall_time get_wall_time(byte_input& in) { return { in.count(), get_finite(in) }; }

int64_t get_item(byte_input& in)
{
    const int64_t item = in.integer();
    expect(item >= -last_item && item <= last_item, "an item is out of range");
    return item;
}

void put_mark(const kernel::mark& m, byte_output& out)
{
    out.count(std::find(event_codes.begin(), event_codes.end(), m.kind) -
              event_codes.begin());
    out.real(m.time);
    out.real(m.lead);
    out.real(m.params.samp_rate);
    for (const kernel::parameter& p : kernel::parameters) {
        if (p.stored == kernel::standing::version_1) {
            out.real(m.params.*p.field);
        }
    }
}

//! The record of a mark's required parameters or of its remarks, unless all are at their
//! defaults.
void put_named(const kernel::train_params& params, bool required, byte_output& out)
{
    byte_output named;
    for (const kernel::parameter& p : kernel::parameters) {
        if ((required ? p.is_required() : p.stored == kernel::standing::remark) &&
            !kernel::is_default(params, p)) {
            named.text(p.name);
            named.real(params.*p.field);
        }
    }
    if (!named.bytes.empty()) {
        out.record(required ? required_record : remarks_record,
                   [&](byte_output& body) { body = named; });
    }
}

void get_named(byte_input& in, bool required, part& piece)
{
    kernel::pulse_queue& train = piece.train;
    expect(!train.marks.empty() && train.marks.back().index == piece.total(),
           "parameters follow no mark");
    kernel::train_params& params = train.marks.back().params;
    while (!in.bytes.empty()) {
        const std::string name = in.text();
        const double value = in.real();
        if (const kernel::parameter* p = kernel::find_parameter(name)) {
            params.*p->field = value;
        } else if (required) {
            throw unknown_parameter(name);
        }
    }
    params.validate();
}

kernel::mark get_mark(byte_input& in, uint64_t index)
{
    const uint64_t code = in.count();
    expect(code < event_codes.size(), "an event is of an unknown kind");
    kernel::mark m{ event_codes[code], index, get_finite(in), {}, get_finite(in) };
    m.params.samp_rate = in.real();
    for (const kernel::parameter& p : kernel::parameters) {
        if (p.stored == kernel::standing::version_1) {
            m.params.*p.field = in.real();
        }
    }
    m.params.validate();
    expect(m.lead >= 0, "a lead is negative");
    return m;
}

//! For the rail \p first, and if \p rails has two, the next.
void put_samples(size_t first,
                 const std::vector<const rail_samples*>& rails,
                 double period,
                 byte_output& out)
{
    sample_frames frames{ {}, static_cast<unsigned>(rails.size()), 1 };
    // FLAC can use what two rails have in common only if they are in step.
    const double lag =
        std::round((rails.back()->first_time - rails[0]->first_time) / period);
    const std::array<size_t, 2> skipped{ lag == -1 ? 1U : 0U, lag == 1 ? 1U : 0U };
    size_t count = 0;
    int32_t low = INT32_MAX;
    int32_t high = INT32_MIN;
    for (size_t r = 0; r < rails.size(); r++) {
        count = std::max(count, skipped[r] + rails[r]->values.size());
        for (const int32_t value : rails[r]->values) {
            low = std::min(low, value);
            high = std::max(high, value);
        }
    }
    frames.width = std::max(bit_length(high - low) + 7, 8) / 8;
    const int32_t half = 1 << (8 * frames.width - 1);
    const int32_t zero = low < -half ? low + half : high >= half ? high - half + 1 : 0;
    frames.values.resize(count * rails.size());
    out.count(first);
    out.count(rails.size());
    out.count(count);
    out.count(frames.width);
    out.integer(zero);
    for (size_t r = 0; r < rails.size(); r++) {
        out.count(skipped[r]);
        for (size_t i = 0; i < rails[r]->values.size(); i++) {
            frames.values[(skipped[r] + i) * rails.size() + r] =
                rails[r]->values[i] - zero;
        }
    }
    pack_frames(frames, out);
}

void get_samples(byte_input& in, chunk_state& chunk)
{
    const uint64_t first = in.count();
    const uint64_t rails = in.count();
    const uint64_t count = in.count();
    const uint64_t width = in.count();
    const auto zero = static_cast<uint32_t>(in.integer());
    expect(rails >= 1 && rails <= 2 && width >= 1 && width <= 3 && count >= 1 &&
               count <= most_expanded &&
               (chunk.values += count * rails) <= most_expanded &&
               first < 2 * max_channels && chunk.samples.count(first) == 0,
           "a chunk has the wrong samples");
    const std::array<uint64_t, 2> skipped{ in.count(), rails == 2 ? in.count() : 0 };
    sample_frames frames{ std::vector<int32_t>(count * rails),
                          static_cast<unsigned>(rails),
                          static_cast<unsigned>(width) };
    unpack_frames(in, frames);
    for (size_t r = 0; r < rails; r++) {
        std::vector<int32_t>& values = chunk.samples[first + r].values;
        values.resize(count - std::min(count, skipped[r]));
        for (size_t i = 0; i < values.size(); i++) {
            values[i] = static_cast<int32_t>(
                zero +
                static_cast<uint32_t>(frames.values[(skipped[r] + i) * rails + r]));
        }
    }
}

void get_coded(uint64_t type, byte_input& in, chunk_state& chunk, part& piece)
{
    const uint64_t n = in.count();
    expect(n >= 1 && n <= most_expanded && (chunk.pulses += n) <= most_expanded,
           "a chunk has too many pulses");
    if (!chunk.with_pulses) {
        piece.unread += n;
    } else if (type == modelled_record) {
        unpack_modelled(n, in, piece.train);
    } else {
        unpack_predicted(n, in, chunk.samples[piece.rail], piece.train);
    }
}

void add_to_part(uint64_t type, byte_input& in, chunk_state& chunk, part& piece)
{
    kernel::pulse_queue& train = piece.train;
    switch (type) {
    case previous_record:
        piece.previous = { { get_item(in), get_finite(in) },
                           static_cast<int8_t>(get_flag(in) ? -1 : 1) };
        break;
    case pulses_record:
    case steady_pulses_record:
        if (chunk.with_pulses) {
            unpack_pulses(in, type == steady_pulses_record, train);
        } else {
            piece.unread += unpack_pulse_count(in, type == steady_pulses_record);
        }
        break;
    case predicted_record:
    case modelled_record:
        get_coded(type, in, chunk, piece);
        break;
    case required_record:
    case remarks_record:
        get_named(in, type == required_record, piece);
        break;
    case mark_record:
        train.marks.push_back(get_mark(in, piece.total()));
        break;
    case anchor_record:
        train.anchors.push_back({ get_item(in),
                                  get_wall_time(in),
                                  kernel::require_positive("samp_rate", in.real()) });
        break;
    case saturation_record:
        train.saturations.push_back(get_item(in));
        break;
    case tuning_record:
        piece.tunings.push_back({ piece.rail, get_item(in), get_finite(in) });
        break;
    default:
        expect(false, "a record is of an unknown type");
    }
}

} // namespace

void header::validate() const
{
    if (channels < 1 || channels > max_channels) {
        throw std::invalid_argument("channels must be from 1 to " +
                                    std::to_string(max_channels) + ", not " +
                                    std::to_string(channels));
    }
    kernel::require_non_negative("samp_rate", samp_rate);
    expect(version >= 1 && version <= format_version, "there is no such version");
    expect(std::isfinite(center_freq.value_or(0)), "center_freq must be finite");
    expect(!host_time || (host_time->fraction >= 0 && host_time->fraction < 1),
           "the fraction of host_time must be from 0 to below 1");
    expect(std::isfinite(origin) && (origin == 0 || in_seconds()),
           "only arrays have an origin, and it must be finite");
    expect(arrays.empty() || arrays.size() == rails(), "each rail must have one array");
    for (const array_info& array : arrays) {
        kernel::require_positive("samp_rate", array.samp_rate.value_or(1));
        expect(std::isfinite(array.center_freq.value_or(0)),
               "center_freq must be finite");
        expect(std::isfinite(array.end - array.start) && array.start <= array.end,
               "start and stop must be finite and in order");
        for (const kernel::timed_anchor& tie : array.anchors) {
            expect(std::isfinite(tie.time) && std::isfinite(tie.wall.fraction),
                   "anchors must be finite");
        }
    }
}

std::string pack_header(const header& head)
{
    head.validate();
    byte_output out;
    out.record(layout_record, [&](byte_output& body) {
        body.count(head.channels);
        body.count(head.iq);
        body.count(head.listed);
        body.real(head.samp_rate);
        put_optional(head.center_freq, body);
    });
    if (!head.datatype.empty()) {
        out.record(datatype_record, [&](byte_output& body) { body.text(head.datatype); });
    }
    if (head.origin != 0) {
        out.record(origin_record, [&](byte_output& body) { body.real(head.origin); });
    }
    if (const auto& time = head.host_time) {
        out.record(host_time_record,
                   [&, at = *time](byte_output& body) { put_wall_time(at, body); });
    }
    for (const array_info& array : head.arrays) {
        out.record(array_record, [&](byte_output& body) {
            body.real(array.start);
            body.real(array.end);
            body.count(array.open_ended);
            put_optional(array.samp_rate, body);
            put_optional(array.center_freq, body);
        });
        for (const kernel::timed_anchor& tie : array.anchors) {
            out.record(array_anchor_record, [&](byte_output& body) {
                body.real(tie.time);
                put_wall_time(tie.wall, body);
            });
        }
    }
    return out.bytes;
}

header unpack_header(std::string_view payload)
{
    header head;
    head.channels = 0;
    each_record(payload, [&](uint64_t type, byte_input& in) {
        if (type == layout_record && head.channels == 0) {
            head.channels = in.count();
            head.iq = get_flag(in);
            head.listed = get_flag(in);
            head.samp_rate = in.real();
            head.center_freq = get_optional(in);
        } else if (type == datatype_record) {
            head.datatype = in.text();
        } else if (type == host_time_record) {
            head.host_time = get_wall_time(in);
        } else if (type == origin_record) {
            head.origin = in.real();
        } else if (type == array_record) {
            head.arrays.push_back({ in.real(),
                                    in.real(),
                                    get_flag(in),
                                    get_optional(in),
                                    get_optional(in),
                                    {} });
        } else {
            expect(type == array_anchor_record && head.in_seconds(),
                   "a record is of an unknown type");
            head.arrays.back().anchors.push_back({ in.real(), get_wall_time(in) });
        }
    });
    head.validate();
    return head;
}

namespace {

//! The runs of one rail's \p parts, in order. Their marks bring \p habits up to date.
std::vector<pulse_run> runs_of(const std::deque<part>& parts, rail_habits& habits)
{
    std::vector<pulse_run> runs;
    timing& hint = habits.hint;
    bool follows = false;
    for (const part& piece : parts) {
        const kernel::pulse_queue& train = piece.train;
        hint.origin = train.origin;
        size_t done = 0;
        const auto add_run_before = [&](size_t end) {
            if (const size_t n = end - done; n > 0) {
                const kernel::train_params model =
                    hint.in_seconds ? habits.params : habits.params.in_periods();
                runs.push_back({ &train.times[done],
                                 &train.polarities[done],
                                 n,
                                 model,
                                 habits.sample.from(train.origin),
                                 std::exchange(follows, true),
                                 place_cheaply(&train.times[done], n, hint),
                                 {} });
                runs.back().model.samp_rate = 1;
            }
            done = end;
        };
        for (const kernel::mark& m : train.marks) {
            add_run_before(m.index - train.first);
            habits.params = m.params;
            hint.clock = m.params.clock;
            hint.samp_rate = hint.in_seconds ? hint.samp_rate : m.params.samp_rate;
            if (m.kind != kernel::event::change) {
                habits.sample = { train.origin,
                                  m.time + m.params.grid_phase *
                                               (hint.in_seconds ? 1 : hint.samp_rate) };
                follows = false;
            }
        }
        add_run_before(train.size());
    }
    return runs;
}

//! Returns whether the record needs version 3. Unless \p may_expand, it has a size of its
//! own.
bool put_run(pulse_run& run, bool may_expand, byte_output& out)
{
    const bool steady = run.model.steady() && run.has_one_polarity();
    const bool stamped = run.placed.grid.coding == time_grid::stamped;
    const record_type type =
        !run.predicted.empty() ? predicted_record
        : steady               ? steady_pulses_record
        : may_expand && run.on_clock() && run.size >= shortest_modelled ? modelled_record
                                                                        : pulses_record;
    out.record(type, [&](byte_output& body) {
        if (type == predicted_record) {
            body.bytes = std::move(run.predicted);
        } else if (type == modelled_record) {
            pack_modelled(std::move(run.placed), run.polarities, body);
        } else {
            pack_pulses(std::move(run.placed), run.polarities, steady, body);
        }
    });
    return type >= predicted_record || stamped;
}

//! put_pulses() writes the next of its runs.
template <class Put>
void pack_part(const part& piece, Put put_pulses, byte_output& out)
{
    const kernel::pulse_queue& train = piece.train;
    out.record(part_record, [&](byte_output& body) {
        body.count(piece.rail);
        body.integer(train.origin);
        body.count(train.first);
    });
    if (const auto& previous = piece.previous) {
        out.record(previous_record, [&, pulse = *previous](byte_output& body) {
            body.integer(pulse.time.base);
            body.real(pulse.time.offset);
            body.count(pulse.polarity < 0);
        });
    }
    size_t done = 0;
    const auto put_pulses_before = [&](size_t end) {
        if (std::exchange(done, end) < end) {
            put_pulses();
        }
    };
    for (const kernel::mark& m : train.marks) {
        put_pulses_before(m.index - train.first);
        out.record(mark_record, [&](byte_output& body) { put_mark(m, body); });
        put_named(m.params, true, out);
        put_named(m.params, false, out);
    }
    put_pulses_before(train.size());

    for (const kernel::anchor& tie : train.anchors) {
        out.record(anchor_record, [&](byte_output& body) {
            body.integer(tie.item);
            put_wall_time(tie.time, body);
            body.real(tie.samp_rate);
        });
    }
    for (const int64_t item : train.saturations) {
        out.record(saturation_record, [&](byte_output& body) { body.integer(item); });
    }
    for (const tuning& change : piece.tunings) {
        out.record(tuning_record, [&](byte_output& body) {
            body.integer(change.item);
            body.real(change.center_freq);
        });
    }
}

} // namespace

packed_parts
pack_parts(const std::vector<std::pair<const std::deque<part>*, rail_habits*>>& rails)
{
    size_t pulses = 0;
    bool steady = false;
    for (const auto& [parts, habits] : rails) {
        for (const part& piece : *parts) {
            pulses += piece.train.size();
        }
    }
    const bool may_expand =
        pulses <= most_expanded / 8; // a pulse may have two cells, and a pair padding
    packed_parts packed;
    byte_output samples;
    byte_output records;
    for (size_t first = 0; first < rails.size(); first += 2) {
        std::array<rail_samples, 2> found;
        double period = 1;
        for (size_t rail = first; rail < std::min(first + 2, rails.size()); rail++) {
            const auto& [parts, habits] = rails[rail];
            std::vector<pulse_run> runs = runs_of(*parts, *habits);
            if (may_expand && !runs.empty()) {
                found[rail - first] = predict(runs, habits->levels);
                period = runs[0].model.grid > 0 ? runs[0].model.grid : period;
            }
            steady = steady || habits->params.steady();
            auto next = runs.begin();
            for (const part& piece : *parts) {
                pack_part(
                    piece,
                    [&] {
                        packed.needs_version_3 |= put_run(*next++, may_expand, records);
                    },
                    records);
            }
        }
        std::vector<const rail_samples*> some;
        for (const rail_samples& own : found) {
            if (!own.values.empty()) {
                some.push_back(&own);
            }
        }
        if (!some.empty()) {
            samples.record(samples_record, [&](byte_output& body) {
                put_samples(first + (some[0] - found.data()), some, period, body);
            });
        }
    }
    // Marks are much alike, and so are the intervals of silence that has no clock.
    const size_t size = records.bytes.size();
    const bool worth_trying =
        size <= most_unpacked && (packed.needs_version_3 || (steady && size > 4096));
    const std::string smaller = worth_trying ? zstd_pack(records.bytes) : "";
    if (worth_trying && smaller.size() + 8 < (packed.needs_version_3 ? size : size / 4)) {
        packed.needs_version_3 = true;
        records = {};
        records.record(packed_record, [&](byte_output& body) {
            body.count(size);
            body.bytes += smaller;
        });
    }
    packed.payload = std::move(samples.bytes) + records.bytes;
    return packed;
}

std::deque<part>
unpack_parts(std::string_view payload, const header& head, bool with_pulses)
{
    // A part in memory is far larger than its record.
    const size_t most = 2 * head.rails() + 1024;
    std::deque<part> parts;
    chunk_state chunk{ with_pulses, {} };
    const auto take = [&](uint64_t type, byte_input& in) {
        if (type != part_record) {
            expect(!parts.empty(), "a record belongs to no part");
            expect(!head.in_seconds() || type < anchor_record || type > tuning_record,
                   "an array has items");
            add_to_part(type, in, chunk, parts.back());
            return;
        }
        expect(parts.size() < most, "a chunk has too many parts");
        part& piece = parts.emplace_back();
        piece.rail = in.count();
        piece.train.origin = get_item(in);
        piece.train.first = in.count();
        expect(piece.rail < head.rails(), "a part belongs to no rail");
        expect(piece.train.first <= last_item, "a pulse number is out of range");
        expect(!head.in_seconds() || piece.train.origin == 0, "an array has items");
    };
    bool unpacked = false;
    each_record(payload, [&](uint64_t type, byte_input& in) {
        if (type == packed_record) {
            const uint64_t size = in.count();
            expect(size <= most_unpacked && !std::exchange(unpacked, true),
                   "a chunk has too much packed into it");
            each_record(zstd_unpack(in.bytes, size), take);
        } else if (type != samples_record) {
            take(type, in);
        } else if (with_pulses) {
            get_samples(in, chunk);
        }
    });
    return parts;
}

} // namespace gr::ifc::file
