// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/circuit.h>
#include <gnuradio/ifc/kernel/interruption.h>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace gr::ifc::kernel {

namespace {

int64_t shifted(int64_t word, int left)
{
    return left < 0 ? word >> std::min(-left, 63)
                    : static_cast<int64_t>(static_cast<uint64_t>(word) << left);
}

int64_t result_of(const circuit_plan::step& s, int64_t x, int64_t y)
{
    switch (s.what) {
    case circuit_plan::code::add:
        return x + y;
    case circuit_plan::code::subtract:
        return x - y;
    case circuit_plan::code::multiply:
        return x * y;
    case circuit_plan::code::min:
        return std::min(x, y);
    case circuit_plan::code::max:
        return std::max(x, y);
    case circuit_plan::code::less:
        return x < y ? 1 : 0;
    case circuit_plan::code::less_or_equal:
        return x <= y ? 1 : 0;
    default:
        return s.value;
    }
}

} // namespace

void circuit_plan::validate() const
{
    bool sound = !inputs.empty() && !steps.empty() && division > 0 && queue_depth > 0 &&
                 threshold > 0 && limit / 4 >= threshold;
    for (const input& in : inputs) {
        sound = sound && in.shortest >= division && longest > in.shortest;
    }
    for (size_t i = 0; i < steps.size(); i++) {
        const step& s = steps[i];
        sound = sound && std::max(s.operands[0], s.operands[1]) < inputs.size() + i &&
                *std::max_element(s.shifts.begin(), s.shifts.end()) < 63;
    }
    if (!sound) {
        throw std::invalid_argument("this is not the plan of a hardware.Design");
    }
}

circuit::circuit(circuit_plan plan)
    : d_plan(std::move(plan)),
      d_ports(d_plan.inputs.size()),
      d_words(d_plan.inputs.size() + d_plan.steps.size())
{
    d_plan.validate();
}

void circuit::overflow(int64_t tick)
{
    if (!overflows.empty() && overflows.back().first + overflows.back().second == tick) {
        overflows.back().second++;
    } else {
        overflows.emplace_back(tick, 1);
    }
}

void circuit::put(size_t input, int64_t tick, int polarity)
{
    const circuit_plan::input& in = d_plan.inputs.at(input);
    auto& [last, queue] = d_ports[input];
    const int64_t interval = std::min(tick - last, d_plan.longest);
    if (polarity == 0 || interval < in.shortest) {
        overflow(tick);
        return;
    }
    last = tick;
    const int64_t queued = tick + d_plan.division;
    if (queue.size() >= d_plan.queue_depth &&
        queue[queue.size() - d_plan.queue_depth].queued + d_plan.longest >= queued) {
        overflow(queued);
        return;
    }
    queue.push_back({ queued, polarity * (in.dividend / interval) + in.rest });
}

int64_t circuit::evaluate()
{
    size_t next = d_ports.size();
    for (const circuit_plan::step& s : d_plan.steps) {
        d_words[next++] = shifted(result_of(s,
                                            shifted(d_words[s.operands[0]], s.shifts[0]),
                                            shifted(d_words[s.operands[1]], s.shifts[1])),
                                  s.shifts[2]);
    }
    return d_words.back();
}

void circuit::run(int64_t until, size_t most)
{
    d_now = std::max(d_now, std::min(until, d_plan.latency()));
    while (d_now < until && ticks.size() < most) {
        // A level plays from when it is at the head of its queue until it is `longest`
        // old.
        int64_t change = until;
        for (size_t i = 0; i < d_ports.size(); i++) {
            std::deque<entry>& queue = d_ports[i].queue;
            while (!queue.empty() && queue.front().queued + d_plan.longest < d_now) {
                queue.pop_front();
            }
            const bool plays = !queue.empty() && queue.front().queued < d_now;
            d_words[i] = plays ? queue.front().level : d_plan.inputs[i].rest;
            if (!queue.empty()) {
                change = std::min(
                    change, queue.front().queued + 1 + (plays ? d_plan.longest : 0));
            }
        }
        accumulate(evaluate(), change, most);
    }
}

void circuit::accumulate(int64_t rate, int64_t until, size_t most)
{
    const int64_t threshold = d_plan.threshold;
    const int64_t trigger = d_plan.trigger();
    while (d_now < until && ticks.size() < most) {
        // It looks half a tick ahead, so that a pulse comes at the nearest tick.
        const int64_t ahead = d_sum + (rate >> 1);
        const auto [low, high] = std::minmax(d_sum, ahead);
        const int fired = high >= trigger ? 1 : low <= -trigger ? -1 : 0;
        if (fired == 0 && std::abs(rate) <= threshold) {
            const int64_t lack = trigger - (rate < 0 ? -ahead : ahead);
            const int64_t quiet = rate == 0 ? INT64_MAX : (lack - 1) / std::abs(rate) + 1;
            const int64_t n = std::min(quiet, until - d_now);
            d_sum += n * rate;
            d_now += n;
            continue;
        }
        const int64_t sum = d_sum + rate - fired * threshold;
        d_sum = std::clamp(sum, -d_plan.limit, d_plan.limit - 1);
        if (d_sum != sum) {
            overflow(d_now);
        }
        if (fired != 0) {
            ticks.push_back(d_now);
            polarities.push_back(static_cast<int8_t>(fired));
            checkpoint(ticks.size());
        }
        d_now++;
    }
}

} // namespace gr::ifc::kernel
