// SPDX-License-Identifier: GPL-3.0-or-later
// A transport that needs no GNU Radio: a stream is a list of its pulses and marks.
#include "transport.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <variant>

namespace gr::ifc::test {

namespace {

struct entry {
    int64_t item; //!< after the stream's first
    double within;
    std::variant<int8_t, kernel::mark> what; //!< a pulse's polarity, or a mark
};
using entries = std::vector<entry>;

class plain_receiver : public receiver
{
public:
    explicit plain_receiver(const stream& in) : d_in(&in) {}

    void read(int64_t n, kernel::pulse_queue& train) override
    {
        const auto& all = std::any_cast<const entries&>(d_in->cargo);
        const auto time_of = [&](int64_t item) {
            return static_cast<double>(d_in->first + item - train.origin);
        };
        d_taken += n;
        const bool last = d_taken == d_in->size;
        for (; d_next < all.size() && (last || all[d_next].item < d_taken); d_next++) {
            const entry& e = all[d_next];
            const double time = time_of(e.item) + e.within;
            if (const auto* m = std::get_if<kernel::mark>(&e.what)) {
                train.add_mark(m->kind, time, m->params, m->lead);
            } else {
                train.push(time, std::get<int8_t>(e.what));
            }
        }
        train.horizon = time_of(d_taken);
    }

    void close(kernel::pulse_queue& train) override { train.closed = true; }

private:
    const stream* d_in;
    int64_t d_taken = 0;
    size_t d_next = 0;
};

class plain_sender : public sender
{
public:
    explicit plain_sender(stream& out) : d_out(&out) { out.cargo = entries{}; }

    int64_t ready(const kernel::pulse_queue& train) const override
    {
        return std::max<int64_t>(item_of(train, train.horizon) - d_out->size, 0);
    }

    void write(kernel::pulse_queue& train, int64_t n) override
    {
        auto& all = std::any_cast<entries&>(d_out->cargo);
        const auto append = [&](double time, const auto& what) {
            const int64_t item = item_of(train, time);
            REQUIRE_GE(item, d_out->size); // or the horizon was a broken promise
            all.push_back({ item, time - std::floor(time), what });
        };
        // A pulse at the very end of a train belongs to the last item.
        const double until =
            train.closed && n == ready(train)
                ? kernel::infinity
                : static_cast<double>(d_out->first + d_out->size + n - train.origin);
        for (;;) {
            if (const kernel::mark* m = train.mark_before(until)) {
                append(m->time, *m);
                train.marks.pop_front();
            } else if (train.size() > 0 && train.times[0] < until) {
                append(train.times[0], train.polarities[0]);
                train.drop(1);
            } else {
                break;
            }
        }
        train.anchors.clear();
        train.saturations.clear();
        d_out->size += n;
    }

    void follow(const receiver&) override {}

private:
    int64_t item_of(const kernel::pulse_queue& train, double time) const
    {
        return train.origin + static_cast<int64_t>(std::floor(time)) - d_out->first;
    }

    stream* d_out;
};

} // namespace

std::unique_ptr<receiver> make_receiver(const stream& in)
{
    return std::make_unique<plain_receiver>(in);
}

std::unique_ptr<sender> make_sender(stream& out, std::optional<int>)
{
    return std::make_unique<plain_sender>(out);
}

std::vector<pulse> valid_pulses(const stream& s)
{
    const auto& all = std::any_cast<const entries&>(s.cargo);
    std::vector<pulse> pulses;
    std::pair<int64_t, double> latest{ 0, 0 };
    bool in_order = true;
    bool signs = true;
    for (const entry& e : all) {
        in_order = in_order && std::pair(e.item, e.within) >= latest;
        latest = { e.item, e.within };
        if (const auto* polarity = std::get_if<int8_t>(&e.what)) {
            signs = signs && std::abs(*polarity) == 1;
            pulses.emplace_back(e.item, e.within, *polarity);
        } else {
            REQUIRE_NOTHROW(std::get<kernel::mark>(e.what).params.for_stream());
        }
    }
    REQUIRE_UNARY(all.empty() || std::holds_alternative<kernel::mark>(all[0].what));
    REQUIRE(in_order);
    REQUIRE(signs);
    REQUIRE_LE(latest.first, s.size);
    // A restart may fire at once, so each mark excuses one pulse more.
    const size_t marks = all.size() - pulses.size();
    REQUIRE_LE(pulses.size(), kernel::max_pulses_per_sample * s.size + marks);
    return pulses;
}

} // namespace gr::ifc::test
