// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/kernel/processor.h>
#include <gnuradio/ifc/kernel/reconstructor.h>

#include <algorithm>

namespace gr::ifc::test {

namespace {

//! The bandwidth of a method that needs one, as a fraction of the sample rate.
constexpr double usual_bandwidth = 0.05;

//! Hands a stream to a kernel, a chunk at a time.
class player
{
public:
    explicit player(const stream& s) : d_size(s.size), d_input(make_receiver(s)) {}

    void play(kernel::pulse_queue& train, dice& random)
    {
        if (train.closed) {
            return;
        }
        if (d_taken == d_size) {
            d_input->close(train);
            return;
        }
        const int64_t n = std::min(random.chunk(), d_size - d_taken);
        d_taken += n;
        d_input->read(n, train);
        REQUIRE(std::is_sorted(train.times.begin(), train.times.end()));
    }

    int64_t taken() const { return d_taken; }
    const receiver& input() const { return *d_input; }

private:
    int64_t d_size;
    std::unique_ptr<receiver> d_input;
    int64_t d_taken = 0;
};

void drain(sender& output, kernel::pulse_queue& train, dice& random)
{
    while (output.ready(train) > 0) {
        output.write(train, std::min(output.ready(train), random.chunk()));
    }
}

} // namespace

void ignore_report(kernel::severity, const std::string&, const std::string&) {}

stream encode(const std::vector<double>& x,
              const kernel::train_params& params,
              kernel::interpolation between,
              dice& random,
              int64_t first,
              std::optional<int> pulses_per_tag)
{
    kernel::encoder converter(kernel::checked_settings(params, true),
                              between,
                              kernel::context::stream(ignore_report, first));
    stream out{ first, 0, {} };
    const auto output = make_sender(out, pulses_per_tag);
    for (size_t done = 0; done < x.size();) {
        const size_t n = std::min<size_t>(random.chunk(), x.size() - done);
        converter.encode(x.data() + done, n);
        done += n;
        drain(*output, converter.train(), random);
    }
    converter.close();
    drain(*output, converter.train(), random);
    REQUIRE_EQ(out.size, x.size());
    return out;
}

stream operate(std::unique_ptr<kernel::operation> op,
               const std::vector<stream>& inputs,
               const kernel::method_row& method,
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
    const auto output = make_sender(out);
    for (size_t open = inputs.size(); open > 0;) {
        const size_t port = random.below(inputs.size());
        if (machine.input(port).closed) {
            continue;
        }
        players[port].play(machine.input(port), random);
        open -= machine.input(port).closed;
        output->follow(players[0].input());
        for (bool more = true; more;) {
            more = machine.run(random.pick({ 1, 100, 65536 }));
            drain(*output, machine.output(0), random);
        }
    }
    REQUIRE_EQ(out.size, inputs[0].size);
    return out;
}

std::vector<float> reconstruct(const stream& input,
                               const kernel::method_row& method,
                               double rate,
                               dice& random)
{
    const auto bandwidth = method.needs_bandwidth
                               ? std::optional(std::max(usual_bandwidth * rate, 1e-100))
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
