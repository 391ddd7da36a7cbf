// SPDX-License-Identifier: GPL-3.0-or-later
// The blocks' transport: a stream is the tags that the codec writes.
#include "tag_transport.h"
#include "streams.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/codec/tag_reader.h>
#include <gnuradio/ifc/codec/tag_writer.h>

namespace gr::ifc::test {

namespace {

class tag_receiver : public receiver
{
public:
    explicit tag_receiver(const stream& in)
        : d_tags(&tags_of(in)),
          d_reader("input", ignore_report, in.first),
          d_end(in.first)
    {
    }

    void read(int64_t n, kernel::pulse_queue& train) override
    {
        d_end += n;
        std::vector<tag_t> tags;
        std::vector<tag_t> found;
        for (; d_next < d_tags->size() && (*d_tags)[d_next].offset < d_end; d_next++) {
            tags.push_back((*d_tags)[d_next]);
        }
        d_reader.read(nullptr, n, tags, train, found);
    }

    void close(kernel::pulse_queue& train) override { d_reader.close(train); }
    const codec::stream_hints& hints() const { return d_reader.hints(); }

private:
    const std::vector<tag_t>* d_tags;
    codec::tag_reader d_reader;
    uint64_t d_end;
    size_t d_next = 0;
};

class tag_sender : public sender
{
public:
    tag_sender(stream& out, int pulses_per_tag) : d_out(&out), d_writer(out.first)
    {
        out.cargo = std::vector<tag_t>{};
        d_writer.set_hints({ pulses_per_tag, 0 });
    }

    int64_t ready(const kernel::pulse_queue& train) const override
    {
        return d_writer.ready(train);
    }

    void write(kernel::pulse_queue& train, int64_t n) override
    {
        auto& tags = std::any_cast<std::vector<tag_t>&>(d_out->cargo);
        const size_t before = tags.size();
        d_writer.write(train, n, std::vector<int8_t>(n).data(), tags);
        for (size_t i = before; i < tags.size(); i++) {
            const auto item = static_cast<int64_t>(tags[i].offset) - d_out->first;
            REQUIRE_UNARY(item >= d_out->size && item < d_out->size + n);
        }
        d_out->size += n;
    }

    void follow(const receiver& input) override
    {
        d_writer.set_hints(dynamic_cast<const tag_receiver&>(input).hints());
    }

private:
    stream* d_out;
    codec::tag_writer d_writer;
};

} // namespace

std::unique_ptr<receiver> make_receiver(const stream& in)
{
    return std::make_unique<tag_receiver>(in);
}

std::unique_ptr<sender> make_sender(stream& out, std::optional<int> pulses_per_tag)
{
    return std::make_unique<tag_sender>(
        out, pulses_per_tag.value_or(codec::default_pulses_per_tag));
}

std::vector<pulse> valid_pulses(const stream& s)
{
    std::vector<pulse> pulses;
    std::optional<int64_t> tagged;
    std::pair<int64_t, double> latest{ 0, 0 };
    bool in_order = true;
    for (const tag_t& tag : tags_of(s)) {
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
    REQUIRE_LE(pulses.size(), kernel::max_pulses_per_sample * s.size + tags_of(s).size());
    return pulses;
}

} // namespace gr::ifc::test
