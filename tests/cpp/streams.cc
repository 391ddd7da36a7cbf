// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/kernel/processor.h>
#include <gnuradio/ifc/kernel/reconstructor.h>

#include <algorithm>

namespace gr::ifc::test {

namespace {

//! Hands a stream to the tag decoder, a chunk at a time.
class player
{
public:
    explicit player(const stream& s)
        : d_stream(&s), d_reader("input", ignore_report, s.first)
    {
    }

    void play(kernel::pulse_queue& train, dice& random)
    {
        if (train.closed) {
            return;
        }
        if (d_taken == d_stream->size) {
            d_reader.close(train);
            return;
        }
        const int64_t n = std::min(random.chunk(), d_stream->size - d_taken);
        d_taken += n;
        std::vector<tag_t> tags;
        std::vector<tag_t> found;
        const auto end = static_cast<uint64_t>(d_stream->first + d_taken);
        for (; d_tag < d_stream->tags.size() && d_stream->tags[d_tag].offset < end;
             d_tag++) {
            tags.push_back(d_stream->tags[d_tag]);
        }
        d_reader.read(nullptr, n, tags, train, found);
        REQUIRE(std::is_sorted(train.times.begin(), train.times.end()));
    }

    int64_t taken() const { return d_taken; }
    const codec::stream_hints& hints() const { return d_reader.hints(); }

private:
    const stream* d_stream;
    codec::tag_reader d_reader;
    int64_t d_taken = 0;
    size_t d_tag = 0;
};

void drain(codec::tag_writer& writer,
           kernel::pulse_queue& train,
           stream& out,
           dice& random)
{
    while (writer.ready(train) > 0) {
        std::vector<int8_t> items(std::min(writer.ready(train), random.chunk()));
        const auto n = static_cast<int64_t>(items.size());
        const size_t before = out.tags.size();
        writer.write(train, n, items.data(), out.tags);
        for (size_t i = before; i < out.tags.size(); i++) {
            const auto item = static_cast<int64_t>(out.tags[i].offset) - out.first;
            REQUIRE_UNARY(item >= out.size && item < out.size + n);
        }
        out.size += n;
    }
}

} // namespace

void ignore_report(kernel::severity, const std::string&, const std::string&) {}

stream encode(const std::vector<double>& x,
              const kernel::train_params& params,
              kernel::interpolation between,
              dice& random,
              int64_t first,
              int pulses_per_tag)
{
    kernel::encoder converter(
        params.for_stream(), between, kernel::context::stream(ignore_report, first));
    codec::tag_writer writer(first);
    writer.set_hints({ pulses_per_tag, 0 });
    stream out{ first, 0, {} };
    for (size_t done = 0; done < x.size();) {
        const size_t n = std::min<size_t>(random.chunk(), x.size() - done);
        converter.encode(x.data() + done, n);
        done += n;
        drain(writer, converter.train(), out, random);
    }
    converter.close();
    drain(writer, converter.train(), out, random);
    REQUIRE_EQ(out.size, x.size());
    return out;
}

stream operate(std::unique_ptr<kernel::operation> op,
               const std::vector<stream>& inputs,
               const method_case& method,
               std::optional<double> threshold,
               dice& random)
{
    stream out{ inputs[0].first, 0, {} };
    const auto where = kernel::context::stream(ignore_report, out.first);
    kernel::processor machine(std::move(op),
                              kernel::reading::for_operator(method.name),
                              threshold,
                              where,
                              where.start());
    std::vector<player> players(inputs.begin(), inputs.end());
    codec::tag_writer writer(out.first);
    for (size_t open = inputs.size(); open > 0;) {
        const size_t port = random.below(inputs.size());
        if (machine.input(port).closed) {
            continue;
        }
        players[port].play(machine.input(port), random);
        open -= machine.input(port).closed;
        writer.set_hints(players[0].hints());
        for (bool more = true; more;) {
            more = machine.run(random.pick({ 1, 100, 65536 }));
            drain(writer, machine.output(0), out, random);
        }
    }
    REQUIRE_EQ(out.size, inputs[0].size);
    return out;
}

std::vector<float>
reconstruct(const stream& input, const method_case& method, double rate, dice& random)
{
    const auto bandwidth = method.bandwidth
                               ? std::optional(std::max(*method.bandwidth * rate, 1e-100))
                               : std::nullopt;
    kernel::reconstructor decoder(
        kernel::reading::for_reconstructor(method.name, bandwidth),
        kernel::context::stream(ignore_report, input.first));
    player source(input);
    std::vector<float> samples(input.size);
    int64_t done = 0;
    while (!decoder.input().closed) {
        source.play(decoder.input(), random);
        decoder.read();
        while (const int64_t n =
                   std::min({ decoder.ready(), source.taken() - done, random.chunk() })) {
            decoder.write(samples.data() + done, n);
            done += n;
        }
    }
    REQUIRE_EQ(done, input.size);
    return samples;
}

std::vector<pulse> valid_pulses(const stream& s)
{
    std::vector<pulse> pulses;
    std::optional<int64_t> tagged;
    std::pair<int64_t, double> latest{ 0, 0 };
    bool in_order = true;
    for (const tag_t& tag : s.tags) {
        if (tag.key != codec::pulses_key()) {
            continue;
        }
        const int64_t offset = static_cast<int64_t>(tag.offset) - s.first;
        const auto reach = [&](double time) {
            const std::pair now(offset + static_cast<int64_t>(time),
                                time - std::floor(time));
            in_order = in_order && now >= latest;
            latest = now;
        };
        const codec::batch b = codec::from_pmt(tag.value);
        REQUIRE_UNARY(b.item == tag.offset && b.count == pulses.size());
        REQUIRE_UNARY(tagged || b.event);
        REQUIRE_GE(offset, tagged.value_or(0));
        REQUIRE_LE(offset - tagged.value_or(offset), codec::heartbeat);
        tagged = offset;
        if (b.event) {
            reach(b.event_time);
        }
        for (size_t i = 0; i < b.size; i++) {
            reach(b.times[i]);
            pulses.emplace_back(latest.first, latest.second, b.polarities[i]);
        }
    }
    REQUIRE(in_order);
    REQUIRE_LE(latest.first, s.size);
    REQUIRE_LE(s.size - tagged.value_or(s.size), codec::heartbeat);
    // A restart may fire at once, so each tag excuses one pulse more.
    REQUIRE_LE(pulses.size(), kernel::max_pulses_per_sample * s.size + s.tags.size());
    return pulses;
}

bool all_finite(const std::vector<float>& samples)
{
    return std::all_of(
        samples.begin(), samples.end(), [](float x) { return std::isfinite(x); });
}

std::vector<double> varied_signal(int64_t n, dice& random)
{
    std::vector<double> x(n);
    for (int64_t i = 0; i < n;) {
        const int64_t end = std::min(n, i + 1 + random.below(n / 3 + 1));
        const int64_t kind = random.below(4);
        const double size = random.between(-1, 1);
        const double step = random.between(0, 0.3);
        for (; i < end; i++) {
            x[i] = kind == 0   ? size * std::sin(step * static_cast<double>(i))
                   : kind == 1 ? size
                   : kind == 2 ? size * random.between(-1, 1)
                               : 0;
        }
    }
    return x;
}

} // namespace gr::ifc::test
