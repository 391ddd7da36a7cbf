// SPDX-License-Identifier: GPL-3.0-or-later
#include "chunks.h"

#include "checksum.h"
#include "resting.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>

namespace gr::ifc::file {

namespace {

constexpr std::string_view signature = "\x89IFC\r\n\x1a\n";
constexpr size_t preamble_size = 16;

//! Whether \p bytes end with the checksum of the rest.
bool is_sealed(std::string_view bytes)
{
    const size_t size = bytes.size() - 4;
    return byte_input{ bytes.substr(size) }.fixed(4) == checksum(bytes.substr(0, size));
}

//! Pulses and marks must each be in order, from \p begin to \p end. Returns the last
//! pulse's time, or \p begin.
double check_order(const kernel::pulse_queue& train, double begin, double end)
{
    double last = begin;
    for (const kernel::mark& m : train.marks) {
        expect(m.time >= last && m.time <= end, "events are out of order");
        last = m.time;
    }
    last = begin;
    for (const double time : train.times) {
        expect(time >= last && time <= end, "pulses are out of order");
        last = time;
    }
    return last;
}

} // namespace

std::string pack_preamble(uint32_t version)
{
    byte_output out{ std::string(signature) };
    out.fixed(version, 4);
    out.fixed(checksum(out.bytes), 4);
    return out.bytes;
}

std::string pack_chunk(const frame& about, std::string_view payload)
{
    if (payload.size() > longest_payload) {
        throw std::length_error("too many pulses or events have one time to fit a chunk");
    }
    byte_output out{ about.type };
    out.fixed(payload.size(), 4);
    out.fixed(about.number, 8);
    out.fixed(static_cast<uint64_t>(about.end.base), 8);
    out.real(about.end.offset);
    out.fixed(about.has_events, 4);
    out.fixed(checksum(payload), 4);
    out.fixed(checksum(out.bytes), 4);
    return out.bytes.append(payload);
}

void rail_clock::follow(const kernel::mark& m, int64_t origin)
{
    if (rate != 0 && m.params.samp_rate != rate) {
        const double time = instant{ origin, m.time }.from(0);
        elapsed = seconds(time);
        since = time;
    }
    rate = m.params.samp_rate;
}

chunk_input::chunk_input(const std::string& path)
    : d_path(path), d_file(std::fopen(path.c_str(), "rbe"))
{
    if (!d_file) {
        fail_to_read();
    }
    try {
        read_head();
    } catch (const std::invalid_argument& fault) {
        report_damage(fault.what());
    }
    d_first_chunk = d_position;
    d_zero = d_head.in_seconds() ? kernel::infinity : 0;
    for (const array_info& array : d_head.arrays) {
        d_zero = std::min(d_zero, array.start);
    }
    rewind();
}

void chunk_input::closer::operator()(std::FILE* file) const
{
    set_resting(fileno(file), false);
    static_cast<void>(std::fclose(file));
}

void chunk_input::go_to(uint64_t position)
{
    static_assert(sizeof(off_t) >= sizeof(position), "define _FILE_OFFSET_BITS=64");
    if (d_position != position &&
        fseeko(d_file.get(), static_cast<off_t>(position), SEEK_SET) != 0) {
        fail_to_read();
    }
    d_position = position;
}

void chunk_input::rewind()
{
    go_to(d_first_chunk);
    d_number = 1;
    d_parts.clear();
    d_rails.assign(d_head.rails(), {});
    d_end = { 0, d_zero };
    d_whole = d_ended = false;
    d_missing.clear();
}

void chunk_input::fail_to_read() const
{
    throw std::system_error(errno, std::generic_category(), "cannot read " + d_path);
}

void chunk_input::report_damage(const std::string& what) const
{
    const std::string intact =
        d_number > 1
            ? "; what comes before " + kernel::show(d_head.origin + end_seconds().first) +
                  " s can still be read"
            : "";
    throw format_error(d_path + " is damaged in the chunk at byte " +
                       std::to_string(d_chunk) + ": " + what + intact);
}

//! Fewer bytes at the end of the file. Memory grows only with what is really there.
std::string chunk_input::take(size_t size)
{
    constexpr size_t step = 1 << 20;
    std::string bytes;
    for (size_t got = 0; got == bytes.size() && got < size;) {
        bytes.resize(std::min(size, got + step));
        got += std::fread(&bytes[got], 1, bytes.size() - got, d_file.get());
        if (std::ferror(d_file.get()) != 0) {
            fail_to_read();
        }
        if (got < bytes.size()) {
            bytes.resize(got);
            break;
        }
    }
    d_position += bytes.size();
    return bytes;
}

void chunk_input::read_head()
{
    const std::string preamble = take(preamble_size);
    const std::string_view opening =
        std::string_view(preamble).substr(0, signature.size());
    if (opening != signature.substr(0, opening.size())) {
        throw format_error(d_path +
                           " is not an .ifc file, or its first bytes are damaged");
    }
    uint64_t version = 1;
    if (preamble.size() == preamble_size) {
        expect(is_sealed(preamble), "the version's checksum is wrong");
        version = byte_input{ std::string_view(preamble).substr(8) }.fixed(4);
        if (version < 1 || version > format_version) {
            throw format_error(
                d_path + " is an .ifc file of version " + std::to_string(version) +
                ", and this gr-ifc reads versions 1 to " +
                std::to_string(format_version) + "; install a newer gr-ifc");
        }
    }
    if (!read_frame() || !read_payload()) {
        throw format_error(
            d_path + (preamble.empty() ? " is empty" : " is cut off in its header") +
            ", and holds no pulses");
    }
    expect(d_frame.type == "HEAD", "the first chunk is not the header");
    d_head = unpack_header(d_payload);
    d_head.version = static_cast<uint32_t>(version);
}

bool chunk_input::read_frame()
{
    d_chunk = d_position;
    const std::string bytes = take(frame_size);
    if (bytes.size() < frame_size) {
        return false;
    }
    expect(is_sealed(bytes), "its frame's checksum is wrong");
    byte_input in{ bytes };
    d_frame.type = in.take(4);
    d_length = in.fixed(4);
    d_frame.number = in.fixed(8);
    d_frame.end = { static_cast<int64_t>(in.fixed(8)), in.real() };
    d_frame.has_events = (in.fixed(4) & 1) != 0;
    d_checksum = static_cast<uint32_t>(in.fixed(4));
    expect(d_length <= longest_payload, "it is too long");
    expect(d_frame.number == d_number, "a chunk is missing, repeated or out of place");
    return true;
}

bool chunk_input::read_payload()
{
    d_payload = take(d_length);
    if (d_payload.size() < d_length) {
        return false;
    }
    expect(checksum(d_payload) == d_checksum, "its checksum is wrong");
    return true;
}

//! Only where the file is known to hold all of it, which a pipe is not.
bool chunk_input::pass_payload()
{
    struct stat status = {};
    if (fstat(descriptor(), &status) != 0 ||
        static_cast<uint64_t>(status.st_size) < d_position + d_length + frame_size) {
        return false;
    }
    go_to(d_position + d_length);
    d_passed = { d_chunk, d_number };
    for (rail_state& rail : d_rails) {
        rail.counted = false;
    }
    return true;
}

bool chunk_input::next(double skip_before)
{
    d_parts.clear();
    try {
        if (d_ended || advance(skip_before)) {
            return !d_ended;
        }
    } catch (const unknown_parameter& fault) {
        throw format_error(d_path + " needs the parameter " + fault.what() +
                           ", which this gr-ifc does not know; install a newer gr-ifc");
    } catch (const std::invalid_argument& fault) {
        d_parts.clear();
        report_damage(fault.what());
    }
    d_ended = true;
    if (const uint64_t rest = d_position - d_chunk; rest > 0 || !d_whole) {
        d_missing = d_path + " is cut off: all after " +
                    kernel::show(d_head.origin + end_seconds().first) + " s is missing";
        if (rest > 0) {
            d_missing += ", and its last " + std::to_string(rest) +
                         " bytes are only part of a chunk";
        }
    }
    return false;
}

bool chunk_input::advance(double skip_before)
{
    for (; read_frame(); d_number++) {
        const bool data = d_frame.type == "DATA";
        const instant& end = d_frame.end;
        if (data) {
            expect(d_head.in_seconds()
                       ? end.base == 0 && std::isfinite(end.offset - d_zero)
                       : end.base >= 0 && end.base <= last_item && end.offset >= 0 &&
                             end.offset < 1,
                   "its end is out of range");
            expect(end.from(d_end.base) >= d_end.offset, "time runs backwards");
        }
        const bool passed = data && !d_frame.has_events &&
                            skip_before > -kernel::infinity &&
                            in_seconds(end).second < skip_before && pass_payload();
        if (!passed && !read_payload()) {
            return false;
        }
        if (!data) {
            const bool optional = d_frame.type[0] >= 'a' && d_frame.type[0] <= 'z';
            expect(optional || d_frame.type == "TAIL", "it is of an unknown type");
            d_whole = d_whole || !optional;
            continue;
        }
        d_whole = false;
        if (!passed) {
            read_parts(skip_before);
        }
        d_end = end;
        if (!passed) {
            d_number++;
            return true;
        }
    }
    return false;
}

void chunk_input::read_parts(double skip_before)
{
    if (in_seconds(d_frame.end).second < skip_before) {
        const std::vector<rail_state> before = d_rails;
        d_parts = unpack_parts(d_payload, d_head, false);
        check_parts();
        if (in_seconds(d_frame.end).second < skip_before) {
            return;
        }
        d_rails = before; // a lower rate has put its end later
    }
    d_parts = unpack_parts(d_payload, d_head, true);
    check_parts();
}

std::vector<uint64_t> chunk_input::count_pulses()
{
    std::vector<uint64_t> counts(d_rails.size());
    std::transform(d_rails.begin(), d_rails.end(), counts.begin(), [](const auto& rail) {
        return rail.pulses;
    });
    if (std::all_of(d_rails.begin(), d_rails.end(), [](const auto& rail) {
            return rail.counted;
        })) {
        return counts;
    }
    const std::pair here(d_position, d_number);
    go_to(d_passed.first);
    d_number = d_passed.second;
    try {
        expect(read_frame() && read_payload(), "it has been cut off meanwhile");
        for (const part& piece : unpack_parts(d_payload, d_head, false)) {
            counts[piece.rail] = std::max(counts[piece.rail], piece.total());
        }
    } catch (const std::invalid_argument& fault) {
        d_number = 0; // nothing is known of the chunks before it
        report_damage(fault.what());
    }
    go_to(here.first);
    d_number = here.second;
    return counts;
}

void chunk_input::check_parts()
{
    std::vector<instant> latest(d_rails.size(), d_end);
    for (const part& piece : d_parts) {
        const kernel::pulse_queue& train = piece.train;
        rail_state& rail = d_rails[piece.rail];
        expect(rail.counted ? train.first == rail.pulses : train.first >= rail.pulses,
               "pulses are missing");
        expect(d_frame.has_events || !piece.has_events(), "it has unannounced events");
        const double begin = latest[piece.rail].from(train.origin);
        expect(!piece.previous || piece.previous->time.from(train.origin) <= begin,
               "pulses are out of order");
        if (rail.clock.rate == 0 &&
            (piece.total() > train.first || !train.marks.empty())) {
            expect(!train.marks.empty() && train.marks.front().index == 0 &&
                       train.marks.front().kind != kernel::event::change,
                   "a train has no start");
        }
        const double last = check_order(train, begin, d_frame.end.from(train.origin));
        if (train.size() > 0) {
            latest[piece.rail] = { train.origin, last };
        }
        for (const kernel::mark& m : train.marks) {
            rail.clock.follow(m, train.origin);
        }
        rail.pulses = piece.total();
        rail.counted = true;
    }
}

std::pair<double, double> chunk_input::in_seconds(const instant& time) const
{
    const double at = time.from(0);
    if (d_head.in_seconds()) {
        return { at, at };
    }
    double least = kernel::infinity;
    double most = 0;
    for (const rail_state& rail : d_rails) {
        if (rail.clock.rate > 0) {
            least = std::min(least, rail.clock.seconds(at));
            most = std::max(most, rail.clock.seconds(at));
        }
    }
    const double unstarted = d_head.samp_rate > 0 ? at / d_head.samp_rate : 0;
    return least <= most ? std::pair(least, most) : std::pair(unstarted, unstarted);
}

} // namespace gr::ifc::file
