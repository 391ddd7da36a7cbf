// SPDX-License-Identifier: GPL-3.0-or-later
// The kernels in a stream: any chunking, any age, any parameters that they accept.
#include "streams.h"

#include <doctest/doctest.h>

#include <stdexcept>

namespace gr::ifc::test {

namespace {

using kernel::interpolation;

kernel::train_params usual_params(dice& random)
{
    const double rate = random.pick({ 1.0, 48e3, 2.4e6 });
    kernel::train_params params{ rate,
                                 random.pick({ 0.3, 2.0, 30.0 }) / rate,
                                 random.pick({ 0.0, 1e-3 }) * std::min(rate, 1e3),
                                 random.pick({ 0.0, 0.0, 0.1, 3.0 }) / rate,
                                 random.pick({ 0.0, 0.0, 0.01, 7.3 }) / rate,
                                 random.pick({ 5.5, 300.0, 2048.0 }) / rate };
    params.bias = random.pick({ 0.0, 0.0, 0.4, -3.0 });
    return params;
}

bool is_accepted(const kernel::train_params& params)
{
    try {
        kernel::checked_settings(params, true);
        return true;
    } catch (const std::invalid_argument&) {
        return false;
    }
}

//! All that a small flowgraph makes of one signal.
struct outcome {
    std::vector<pulse> encoded, sum, product, difference, quotient, inverse;
    std::vector<float> samples;
};

outcome run_all(const std::vector<double>& x,
                const kernel::train_params& params,
                interpolation between,
                const kernel::method_row& method,
                dice& random,
                int64_t first = 0)
{
    const stream a = encode(x, params, between, random, first);
    const stream b = encode({ x.rbegin(), x.rend() }, params, between, random, first);
    outcome result{ valid_pulses(a),
                    {},
                    {},
                    {},
                    {},
                    {},
                    reconstruct(a, method, params.samp_rate, random) };
    CHECK(all_finite(result.samples));
    if (operates(method)) {
        result.sum =
            valid_pulses(operate(kernel::make_sum(2), { a, b }, method, {}, random));
        result.product =
            valid_pulses(operate(kernel::make_product(), { a, b }, method, {}, random));
        result.difference = valid_pulses(
            operate(kernel::make_difference(), { a, b }, method, {}, random));
        result.quotient =
            valid_pulses(operate(kernel::make_quotient(2), { a, b }, method, {}, random));
        result.inverse = valid_pulses(
            operate(kernel::make_inverse(0.1, 2), { b }, method, {}, random));
    }
    return result;
}

void check_same(const outcome& a, const outcome& b)
{
    CHECK_UNARY(a.encoded == b.encoded);
    CHECK_UNARY(a.sum == b.sum);
    CHECK_UNARY(a.product == b.product);
    CHECK_UNARY(a.difference == b.difference);
    CHECK_UNARY(a.quotient == b.quotient);
    CHECK_UNARY(a.inverse == b.inverse);
    CHECK_UNARY(a.samples == b.samples);
}

} // namespace

TEST_CASE("chunking changes no bit of a result")
{
    for (const kernel::method_row& method : kernel::methods()) {
        size_t pulses = 0;
        for (int seed = 0; seed < seeds(12); seed++) {
            INFO(std::string(method.name), ", seed ", seed);
            dice random(seed);
            const auto params = usual_params(random);
            const auto between = random.pick({ interpolation::linear,
                                               interpolation::hold,
                                               interpolation::bandlimited });
            // The first is long enough for the origin to move.
            const auto x = varied_signal(seed == 0 ? 140'000 : 4000, random);
            const outcome once = run_all(x, params, between, method, random);
            check_same(once, run_all(x, params, between, method, random));
            pulses += once.encoded.size();
        }
        CHECK_GT(pulses, 1000);
    }
}

TEST_CASE("results are the same after 2^40 items as at the start")
{
    for (const kernel::method_row& method : kernel::methods()) {
        for (int seed = 0; seed < seeds(4); seed++) {
            INFO(std::string(method.name), ", seed ", seed);
            dice random(seed);
            // The clock ticks at item 0, so its period must divide 2^40.
            const kernel::train_params params{
                1, 1.7, 1e-3, 0.1, seed % 2 * 0.125, 2048
            };
            const auto x = varied_signal(seed == 0 ? 140'000 : 4000, random);
            const auto between = random.pick({ interpolation::linear,
                                               interpolation::hold,
                                               interpolation::bandlimited });
            check_same(run_all(x, params, between, method, random),
                       run_all(x, params, between, method, random, int64_t{ 1 } << 40));
        }
    }
}

TEST_CASE("a level fires at the times of the formula, at any age")
{
    constexpr double level = 0.7;
    constexpr double leak = 0.01;
    const long double charge = -std::log1p(-leak * 3.0L / level) / leak;
    for (const int64_t first : { 0L, (1L << 40) - 1000, (1L << 40) + 12'345, 1L << 52 }) {
        CAPTURE(first);
        dice random(1);
        const auto pulses = valid_pulses(encode(std::vector(140'000, level),
                                                { 1, 3, leak, 0.25, 0, 2048 },
                                                interpolation::hold,
                                                random,
                                                first));
        REQUIRE_EQ(pulses.size(), static_cast<size_t>(139'999.75L / (charge + 0.25L)));
        long double worst = 0;
        for (size_t i = 0; i < pulses.size(); i++) {
            const auto [item, within, polarity] = pulses[i];
            const long double wanted = charge + (charge + 0.25L) * i;
            worst = std::max(worst, std::abs(item - wanted + within));
        }
        CHECK_LT(static_cast<double>(worst), 1e-9); // sample periods
    }
}

TEST_CASE("each parameter at each edge is refused, or gives a valid stream")
{
    const std::vector<double> x{ 0, 0, 1, 1, 1, -1, 0.5, 0 };
    for (const kernel::method_row& method : kernel::methods()) {
        int accepted = 0;
        for (size_t i = 0; i < field_count * edges.size(); i++) {
            const size_t field = i % field_count;
            const double edge = edges[i / field_count];
            INFO(std::string(method.name), ", field ", field, " is ", edge);
            dice random(i);
            kernel::train_params p{ 1, 0.1, 0, 0, 0, 2048 };
            *fields_of(p)[field] = edge;
            if (is_accepted(p)) {
                accepted++;
                run_all(x, p, interpolation::hold, method, random);
                run_all(x, p, interpolation::linear, method, random);
            }
        }
        CHECK_GT(accepted, 50);
    }
}

TEST_CASE("extreme parameters and samples are refused, or give a valid stream")
{
    for (const kernel::method_row& method : kernel::methods()) {
        int accepted = 0;
        for (int seed = 0; seed < seeds(500); seed++) {
            INFO(std::string(method.name), ", seed ", seed);
            dice random(seed);
            kernel::train_params p = usual_params(random);
            for (double* field : fields_of(p)) {
                *field = random.one_in(6) && field != &p.model && field != &p.start_level
                             ? random.extreme()
                             : *field;
            }
            if (random.one_in(3)) {
                p.model = random.pick({ kernel::models::asdm, kernel::models::delta });
                p.leak = p.refractory = 0;
                p.bias = p.model == kernel::models::delta ? 0 : p.bias != 0 ? p.bias : 2;
            }
            if (!is_accepted(p)) {
                continue;
            }
            accepted++;
            auto x = varied_signal(1 + random.below(24), random);
            const double scale = random.pick({ 1.0, p.threshold * p.samp_rate });
            for (double& sample : x) {
                sample = random.one_in(12) ? random.extreme() : sample * scale;
            }
            run_all(x,
                    p,
                    random.pick({ interpolation::linear,
                                  interpolation::hold,
                                  interpolation::bandlimited }),
                    method,
                    random);
        }
        CHECK_GT(accepted, 100);
    }
}

TEST_CASE("pulses stay in order when a coarse clock gives way to none")
{
    const std::vector<double> ones(20, 1.0);
    for (const bool ramps : { false, true }) {
        kernel::firer converter({}, kernel::context::stream(ignore_report), 0);
        converter.restart(kernel::event::start, { 1, 6, 0, 0, 10, 2048 });
        converter.fire(1, 1.0);
        converter.request({ 1, 0.9, 0, 0, 0, 2048 });
        ramps ? converter.fire_ramps(ones.data(), 11)
              : converter.fire_steps(ones.data(), 11);

        // The pulse at 6 is stamped 10, and the four before 10 cannot pass it.
        const std::vector<double> expected{ 10, 10, 10, 10, 10, 10.5, 11.4 };
        REQUIRE_EQ(converter.train().size(), expected.size());
        for (size_t i = 0; i < expected.size(); i++) {
            CHECK_EQ(converter.train().times[i], doctest::Approx(expected[i]));
        }
    }
}

} // namespace gr::ifc::test
