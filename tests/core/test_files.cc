// SPDX-License-Identifier: GPL-3.0-or-later
// Files come back exactly; cut off or damaged, they give a part of the truth or an error.
#include "dice.h"

#include <gnuradio/ifc/file/arrays.h>
#include <gnuradio/ifc/file/reader.h>
#include <gnuradio/ifc/file/writer.h>
#include <gnuradio/ifc/kernel/encoder.h>

#include <doctest/doctest.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string_view>
#include <tuple>

namespace gr::ifc::test {
namespace {

//! The item, the time after it, and the polarity or, for a mark, 2 + its kind.
using happening = std::tuple<int64_t, double, int>;
using history = std::vector<std::vector<happening>>; //!< of each rail

struct scratch_file {
    std::string path = std::filesystem::temp_directory_path() /
                       ("ifc-test-" + std::to_string(getpid()) + ".ifc");

    ~scratch_file() { unlink(path.c_str()); }
    std::string bytes() const
    {
        std::ifstream in(path, std::ios::binary);
        return { std::istreambuf_iterator<char>(in), {} };
    }
    void fill(const std::string& bytes) const
    {
        unlink(path.c_str());
        std::ofstream(path, std::ios::binary) << bytes;
    }
};

happening happened(int64_t origin, double time, int what)
{
    return { origin + static_cast<int64_t>(std::floor(time)),
             time - std::floor(time),
             what };
}

void follow_horizon(kernel::pulse_queue& train)
{
    train.shift(kernel::context::stream({}).rebase(train.horizon));
}

//! Write a random stream in \p steps calls, of up to \p most pulses for each rail.
history record_at_random(dice& d, const std::string& path, int steps, int most)
{
    file::header head;
    head.iq = d.one_in(2);
    head.samp_rate = 1000;
    const double tick = d.pick({ 0.0, 1.0 / 256, 0.37 });
    const kernel::train_params params{ 1000, 0.01, 0, 0, tick / 1000, 2 };
    const kernel::context stream = kernel::context::stream({});

    file::writer out(path, head);
    history all(head.rails());
    std::vector<kernel::pulse_queue> trains(head.rails());
    std::vector<kernel::pulse_queue*> rails{ &trains.front(), &trains.back() };
    rails.resize(head.rails());
    for (int step = 0; step < steps; step++) {
        const auto span = static_cast<double>(1 + d.below(d.pick({ 3, 500, 400'000 })));
        for (size_t rail = 0; rail < trains.size(); rail++) {
            kernel::pulse_queue& train = trains[rail];
            follow_horizon(train);
            double time = train.horizon;
            const int64_t item = train.origin + static_cast<int64_t>(time);
            train.horizon += span;
            train.closed = step == steps - 1;
            if (step == 0 || d.one_in(4)) {
                const auto kind =
                    step == 0 ? kernel::event::start
                              : d.pick({ kernel::event::gap, kernel::event::change });
                train.add_mark(kind, time, params);
                all[rail].push_back(
                    happened(train.origin, time, 2 + static_cast<int>(kind)));
                train.anchors.push_back({ item, { 1'800'000'000, 0.25 }, 1000 });
                train.saturations.push_back(item);
                out.retune({ rail, item, d.between(1e6, 1e9) });
            }
            for (int64_t n = d.below(most + 1); n > 0; n--) {
                const double wait = d.between(0, 2 * span / most);
                time += stream.snap(tick > 0 ? std::round(wait / tick) * tick : wait);
                if (time < train.horizon) {
                    train.push(time, d.pick<int8_t>({ -1, 1 }));
                    all[rail].push_back(
                        happened(train.origin, time, train.polarities.back()));
                }
            }
        }
        out.write(rails);
        if (most < 1000 && !d.one_in(3)) {
            out.flush();
        }
    }
    out.close();
    return all;
}

struct playing {
    history got;
    bool refused = false;
    bool cut_off = false;
};

//! Stops after a number of reads, since a forged file may be silent for centuries.
playing play_file(const std::string& path, double from = 0)
{
    playing result;
    try {
        file::reader in(path);
        std::vector<kernel::pulse_queue> trains(in.head().rails());
        std::vector<kernel::pulse_queue*> rails(trains.size());
        std::transform(
            trains.begin(), trains.end(), rails.begin(), [](auto& t) { return &t; });
        result.got.resize(trains.size());
        if (from > 0) {
            in.seek(from);
        }
        bool more = true;
        for (int reads = 0; more && reads < 200; reads++) {
            more = in.read(rails);
            for (size_t rail = 0; rail < trains.size(); rail++) {
                kernel::pulse_queue& train = trains[rail];
                while (train.size() > 0 || !train.marks.empty()) {
                    if (const kernel::mark* m = train.mark_before(kernel::infinity)) {
                        result.got[rail].push_back(happened(
                            train.origin, m->time, 2 + static_cast<int>(m->kind)));
                        train.marks.pop_front();
                    } else {
                        result.got[rail].push_back(
                            happened(train.origin, train.times[0], train.polarities[0]));
                        train.drop(1);
                    }
                }
                follow_horizon(train);
            }
        }
        result.cut_off = !in.missing().empty();
    } catch (const file::format_error&) {
        result.refused = true;
    }
    return result;
}

bool begins(const history& part, const history& whole)
{
    for (size_t rail = 0; rail < part.size(); rail++) {
        if (part[rail].size() > whole.at(rail).size() ||
            !std::equal(part[rail].begin(), part[rail].end(), whole[rail].begin())) {
            return false;
        }
    }
    return true;
}

//! CRC-32 from its definition, so that it shares nothing with the library's.
uint32_t bitwise_crc32(std::string_view bytes)
{
    uint32_t crc = ~0U;
    for (const char byte : bytes) {
        crc ^= static_cast<uint8_t>(byte);
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320U : 0);
        }
    }
    return ~crc;
}

//! Make the checksums of the chunks right again.
void reseal(std::string& bytes)
{
    const auto seal = [&](size_t at, size_t from, size_t size) {
        const uint32_t crc = bitwise_crc32(std::string_view(bytes).substr(from, size));
        for (size_t i = 0; i < 4; i++) {
            bytes[at + i] = static_cast<char>(crc >> (8 * i));
        }
    };
    for (size_t at = 16; at + 44 <= bytes.size();) {
        size_t length = 0;
        for (size_t i = 0; i < 4; i++) {
            length |= size_t{ static_cast<uint8_t>(bytes[at + 4 + i]) } << (8 * i);
        }
        seal(at + 36, at + 44, std::min(length, bytes.size() - at - 44));
        seal(at + 40, at, 40);
        at += 44 + length;
    }
}

void save_times(const std::string& path, const std::vector<double>& times, double clock)
{
    const std::vector<int8_t> polarities(times.size(), 1);
    kernel::mark first;
    first.time = times.front();
    first.params.clock = clock;
    file::header head;
    head.samp_rate = 1000;
    head.arrays.push_back(
        { times.front(), times.back(), false, 1000, 1e6, { { 0.5, { 7, 0.5 } } } });
    file::save(
        path,
        head,
        { { times.data(), polarities.data(), times.size(), { first }, times.back() } });
}

//! A steady train of whole numbers, or a sparse one, as version 3 packs them.
void record_samples(dice& d, const std::string& path)
{
    const bool steady = !d.one_in(3);
    const double clock = (steady ? 0x1p-13 : 0.5) / 1000;
    kernel::encoder encoder({ 1000, steady ? 0 : 0.02, 0, 0, clock, 0.016 },
                            kernel::interpolation::hold,
                            kernel::context::stream([](auto&&...) {}));
    std::vector<float> x(1200);
    const double tone = d.pick({ 0.0, 100.0 });
    for (size_t n = 0; n < x.size(); n++) {
        x[n] =
            static_cast<float>(std::round(tone * std::sin(0.1 * n) + d.between(0, 20)));
    }
    encoder.encode(x.data(), x.size());
    encoder.close();
    file::header head;
    head.samp_rate = 1000;
    file::writer out(path, head);
    out.write({ &encoder.train() });
    out.close();
}

TEST_CASE("files: a stream comes back exactly, from its beginning or from any item")
{
    const scratch_file scratch;
    for (int seed = 0; seed < seeds(12); seed++) {
        CAPTURE(seed);
        dice d(seed);
        const history whole =
            record_at_random(d, scratch.path, 12, seed % 6 ? 60 : 20'000);
        const playing all = play_file(scratch.path);
        REQUIRE((all.got == whole && !all.refused && !all.cut_off));

        const int64_t item =
            1 + std::get<0>(whole[0][d.below(whole[0].size())]) - d.below(2);
        history rest(whole.size());
        for (size_t rail = 0; rail < whole.size(); rail++) {
            if (item > 0) {
                rest[rail].emplace_back(0, 0, 2);
            }
            for (const auto& [at, after, what] : whole[rail]) {
                if (at >= item) {
                    rest[rail].emplace_back(at - item, after, what);
                }
            }
        }
        REQUIRE((play_file(scratch.path, static_cast<double>(item) / 1000).got == rest));
    }
}

TEST_CASE("files: one of more than 4 GB is read, and replaced")
{
    const scratch_file scratch;
    for (int round = 0; round < 2; round++) {
        dice d(round);
        const history whole = record_at_random(d, scratch.path, 5, 20);
        // A hole, which takes no room. It follows the end, where a reader stops.
        std::filesystem::resize_file(scratch.path, uintmax_t{ 5 } << 30);
        REQUIRE(play_file(scratch.path).got == whole);
    }
}

TEST_CASE("files: any seconds come back bit for bit")
{
    const scratch_file scratch;
    for (int seed = 0; seed < seeds(200); seed++) {
        CAPTURE(seed);
        dice d(seed);
        std::vector<double> times{ 0 };
        for (int64_t n = d.below(70); n > 0; n--) {
            const double time = seed % 2 ? d.extreme() : 1e-6 * d.below(1'000'000);
            times.push_back(std::abs(time) < 1e305 ? time : -0.0);
        }
        std::sort(times.begin(), times.end());
        save_times(scratch.path, times, d.pick({ 0.0, 1e-6, 1e-100, 1e100 }));
        const file::contents got = file::load(scratch.path);
        REQUIRE(got.trains[0].size() == times.size());
        REQUIRE(std::memcmp(
                    got.trains[0].times.begin(), times.data(), 8 * times.size()) == 0);
    }
}

TEST_CASE("files: a cut or a changed byte, anywhere, is noticed")
{
    const scratch_file scratch;
    for (int seed = 0; seed < seeds(2); seed++) {
        CAPTURE(seed);
        dice d(seed);
        const history whole = record_at_random(d, scratch.path, 5, 20);
        const std::string bytes = scratch.bytes();
        for (size_t at = 0; at < bytes.size(); at++) {
            CAPTURE(at);
            scratch.fill(bytes.substr(0, at));
            const playing cut = play_file(scratch.path);
            REQUIRE(((cut.cut_off || cut.refused) && begins(cut.got, whole)));

            std::string changed = bytes;
            changed[at] = static_cast<char>(changed[at] ^ (1 + d.below(255)));
            scratch.fill(changed);
            const playing damaged = play_file(scratch.path);
            REQUIRE((damaged.refused && begins(damaged.got, whole)));
        }
    }
}

TEST_CASE("files: the checksums are CRC-32")
{
    REQUIRE_EQ(bitwise_crc32("123456789"), 0xCBF43926U);
    const scratch_file scratch;
    dice d(0);
    record_at_random(d, scratch.path, 5, 20);
    std::string bytes = scratch.bytes();
    reseal(bytes);
    CHECK((bytes == scratch.bytes()));
}

TEST_CASE("files: nonsense under right checksums is survived")
{
    const scratch_file scratch;
    int refused = 0;
    for (int seed = 0; seed < seeds(3000); seed++) {
        CAPTURE(seed);
        dice d(seed);
        if (d.one_in(3)) {
            save_times(scratch.path, { 0.001, 0.002, 0.5, 0.75 }, d.pick({ 0.0, 0.001 }));
        } else if (d.one_in(2)) {
            record_samples(d, scratch.path);
            REQUIRE(scratch.bytes()[8] == 3);
        } else {
            record_at_random(d, scratch.path, 3, 8);
        }
        std::string bytes = scratch.bytes();
        for (int64_t n = 1 + d.below(2); n > 0; n--) {
            char* at = &bytes[16 + d.below(bytes.size() - 24)];
            if (d.one_in(2)) {
                const double value = d.extreme();
                std::memcpy(at, &value, sizeof value);
            } else {
                std::memset(
                    at, d.pick<int>({ 0, 1, 127, 255, *at ^ 1 }), d.pick({ 1, 1, 8 }));
            }
        }
        reseal(bytes);
        scratch.fill(bytes);
        try {
            refused += play_file(scratch.path, d.pick({ 0.0, 0.3, 90.0 })).refused;
            file::summarize(scratch.path);
            file::load(
                scratch.path, d.pick({ 0.0, 0.3 }), d.pick({ 0.6, kernel::infinity }));
        } catch (const file::format_error&) {
            refused++;
        } catch (const std::invalid_argument&) {
            refused++; // sound, but no stream can carry it
        }
    }
    CHECK(refused > 1000);
}

} // namespace
} // namespace gr::ifc::test
