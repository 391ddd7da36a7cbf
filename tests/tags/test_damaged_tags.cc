// SPDX-License-Identifier: GPL-3.0-or-later
// Tags can come over a socket. Whatever they hold, what is made of them is a valid
// stream.
#include "streams.h"
#include "tag_transport.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/codec/tag_writer.h>
#include <gnuradio/ifc/kernel/processor.h>

#include <algorithm>
#include <stdexcept>

// NOLINTNEXTLINE(bugprone-reserved-identifier): GCC ships no header for it
extern "C" size_t __sanitizer_get_current_allocated_bytes();

namespace gr::ifc::test {

namespace {

const kernel::train_params plain{ 1, 2, 0, 0, 0, 2048 };

tag_t pulse_tag(int64_t offset, const codec::batch& b)
{
    return codec::make_tag(offset,
                           codec::pulses_key(),
                           codec::to_pmt(b, codec::describe(b.params, b.hints)));
}

pmt::pmt_t any_value(dice& random)
{
    const pmt::pmt_t number = pmt::from_double(random.extreme());
    const pmt::pmt_t whole = pmt::from_uint64(random.pick({ 0UL, 1UL, 1UL << 63, ~0UL }));
    return random.pick<pmt::pmt_t>(
        { nullptr,
          pmt::PMT_NIL,
          pmt::PMT_T,
          number,
          whole,
          pmt::from_long(random.pick({ INT64_MIN, -1L, 0L, 2L })),
          pmt::from_complex(1, 1),
          pmt::intern(random.pick({ "start", "gap", "change", "" })),
          pmt::cons(number, number),
          pmt::list2(number, whole),
          pmt::make_tuple(),
          pmt::make_tuple(whole, number),
          pmt::make_tuple(number, whole),
          pmt::make_vector(2, number),
          pmt::make_f32vector(3, 1),
          pmt::make_s8vector(1, 1),
          pmt::make_u8vector(random.below(3), random.below(256)),
          pmt::make_f64vector(random.below(3), random.extreme()) });
}

//! \p value with one part, at any depth, cut short, dropped, repeated or of another type.
pmt::pmt_t mangled(const pmt::pmt_t& value, dice& random)
{
    if (pmt::is_f64vector(value) && pmt::length(value) > 1 && random.one_in(2)) {
        std::vector<double> times = pmt::f64vector_elements(value);
        random.one_in(2) ? times.pop_back() : std::reverse(times.begin(), times.end());
        return pmt::init_f64vector(times.size(), times);
    }
    if (!pmt::is_pair(value) || random.one_in(20)) {
        return any_value(random);
    }
    const pmt::pmt_t entry = pmt::car(value);
    pmt::pmt_t rest = pmt::cdr(value);
    if (pmt::is_pair(rest) && !random.one_in(5)) {
        return pmt::cons(entry, mangled(rest, random));
    }
    switch (random.below(8)) {
    case 0:
        return rest;
    case 1:
        return pmt::list1(entry);
    case 2:
        return pmt::cons(entry, value);
    default:
        return pmt::cons(pmt::cons(pmt::car(entry), mangled(pmt::cdr(entry), random)),
                         rest);
    }
}

//! \p tag with the right types, and values that are extreme or contradict its neighbours.
tag_t distorted(const tag_t& tag, dice& random)
{
    codec::batch b = codec::from_pmt(tag.value);
    kernel::train_params& p = b.params;
    std::vector<double> times(b.times, b.times + b.size);
    b.times = times.data();
    do {
        switch (random.below(8)) {
        case 0:
            b.event = static_cast<kernel::event>(random.below(3));
            b.event_time = random.pick({ 0.0, random.between(0, 9), random.extreme() });
            break;
        case 1: {
            const double scale = random.pick({ 0.0, 1e-300, 1e-9, 3.0 });
            const double delay = random.pick({ 0.0, 0.0, 20.1, 65'000.0 });
            for (double& time : times) {
                time = time * scale + delay;
            }
            break;
        }
        case 2:
            b.previous = random.pick({ 1, -1 }) * random.extreme();
            b.item = b.count = random.pick<std::optional<uint64_t>>({ {}, 0, ~0UL });
            break;
        case 3:
            b.rx_time = { random.pick({ 0UL, 1UL << 63, ~0UL }), random.between(-1, 1) };
            b.hints = { random.pick({ 0, 64, INT32_MAX }), random.extreme() };
            break;
        case 4:
            p.clock = random.between(0, 30);
            break;
        default: {
            double* field = fields_of(p)[random.below(field_count)];
            *field = random.extreme();
        }
        }
    } while (random.one_in(2));
    return pulse_tag(static_cast<int64_t>(tag.offset), b);
}

stream damaged_stream(int64_t n, int64_t first, dice& random)
{
    const stream whole = encode(
        varied_signal(n, random), plain, kernel::interpolation::hold, random, first, 3);
    std::vector<tag_t> tags;
    const int rarity = random.pick({ 1, 3, 10 });
    for (const tag_t& tag : tags_of(whole)) {
        tags.push_back(tag);
        if (!random.one_in(rarity)) {
            continue;
        }
        switch (random.below(9)) {
        case 0:
            tags.pop_back();
            break;
        case 1:
            tags.push_back(tag);
            break;
        case 2:
            std::swap(tags.back().value, tags[random.below(tags.size())].value);
            break;
        case 3:
            std::swap(tags.back(), tags[random.below(tags.size())]);
            break;
        case 4:
            tags.back().value = mangled(tag.value, random);
            break;
        default:
            tags.back() = distorted(tag, random);
        }
    }
    return { first, n, tags };
}

} // namespace

TEST_CASE("a mangled tag is parsed or refused, and nothing else")
{
    const std::array times{ 0.5, 1.0, 7.25 };
    const std::array<int8_t, 3> signs{ 1, -1, 1 };
    const codec::batch whole{
        plain, {}, times.data(), signs.data(),  3, kernel::event::gap, 0.25,
        5,     9,  -3,           { { 7, 0.5 } }
    };
    const pmt::pmt_t value = pulse_tag(5, whole).value;
    int parsed = 0;
    int refused = 0;
    for (int seed = 0; seed < seeds(5000); seed++) {
        CAPTURE(seed);
        dice random(seed);
        const pmt::pmt_t bad = mangled(value, random);
        try {
            const codec::batch b = codec::from_pmt(bad);
            CHECK(std::is_sorted(b.times, b.times + b.size));
            parsed++;
        } catch (const std::invalid_argument&) {
            refused++;
        }
    }
    CHECK_GT(parsed, 100);
    CHECK_GT(refused, 100);
}

TEST_CASE("damaged streams make valid streams")
{
    for (const kernel::method_row& method : kernel::methods()) {
        size_t pulses = 0;
        for (int seed = 0; seed < seeds(300); seed++) {
            INFO(std::string(method.name), ", seed ", seed);
            dice random(seed);
            const int64_t n = 1 + random.below(150);
            const int64_t first = random.pick({ 0L, 0L, (1L << 40) - 50 });
            const std::vector inputs{ damaged_stream(n, first, random),
                                      damaged_stream(n, first, random) };
            CHECK(all_finite(reconstruct(inputs[0], method, 1, random)));
            if (operates(method)) {
                const stream out = operate(
                    random.one_in(2) ? kernel::make_sum(2) : kernel::make_product(),
                    inputs,
                    method,
                    random.pick<std::optional<double>>({ {}, {}, 0.5 }),
                    random);
                pulses += valid_pulses(out).size();
            }
        }
        CHECK_UNARY(pulses > 1000 || !operates(method));
    }
}

TEST_CASE("no tag, sent again and again, makes an operator grow")
{
    const double time = 60'000;
    const int8_t sign = 1;
    for (const kernel::method_row& method : kernel::methods()) {
        // The bits of `kind` choose an event that is always still to come, and a pulse.
        for (int kind = 0; operates(method) && kind < 8; kind++) {
            INFO(std::string(method.name), ", kind ", kind);
            kernel::processor machine(kernel::make_sum(2),
                                      kernel::reading::for_operator(method.name),
                                      {},
                                      kernel::context::stream(ignore_report),
                                      0);
            std::vector readers(2, codec::tag_reader("input", ignore_report));
            codec::tag_writer writer;
            size_t settled = 0;
            for (int64_t turn = 0; turn < 1500; turn++) {
                codec::batch b;
                b.params = plain;
                b.params.threshold += static_cast<double>(turn % 2);
                b.rx_time = { static_cast<uint64_t>(turn), 0 };
                b.count = 0;
                b.times = &time;
                b.polarities = &sign;
                b.size = kind / 4;
                if (kind % 4 < 3) {
                    b.event = static_cast<kernel::event>(kind % 4);
                    b.event_time = time;
                    b.count = kind % 4 == 0 ? turn : 0;
                }
                std::vector<tag_t> tags;
                for (size_t port = 0; port < 2; port++) {
                    readers[port].read(nullptr,
                                       256,
                                       { pulse_tag(turn * 256, b) },
                                       machine.input(port),
                                       tags);
                }
                while (machine.run(1000)) {
                }
                const int64_t n = writer.ready(machine.output(0));
                writer.write(machine.output(0), n, std::vector<int8_t>(n).data(), tags);
                settled =
                    turn == 600 ? __sanitizer_get_current_allocated_bytes() : settled;
            }
            CHECK_LT(__sanitizer_get_current_allocated_bytes(), settled + 8192);
        }
    }
}

TEST_CASE("a tag cannot ask for a clock that holds back gigabytes of pulses")
{
    codec::batch b;
    b.params = plain;
    b.params.clock = 1e9 / (sizeof(double) * kernel::max_pulses_per_sample);
    CHECK_THROWS_AS(codec::from_pmt(pulse_tag(0, b).value), std::invalid_argument);
}

TEST_CASE("the pulses of one coarse tick do not become a flood of tags")
{
    dice random(0);
    const stream s = encode(std::vector(400, 1000.0),
                            { 1, 1, 0, 0, 400, 2048 },
                            kernel::interpolation::hold,
                            random,
                            0,
                            1);
    CHECK_EQ(valid_pulses(s).size(), 399'500);
    CHECK_LT(tags_of(s).size(), 5000);
}

} // namespace gr::ifc::test
