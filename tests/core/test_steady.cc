// SPDX-License-Identifier: GPL-3.0-or-later
// Steady trains in a stream: every sample comes back, at any level, chunking and age.
#include "streams.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/kernel/unary.h>

#include <algorithm>
#include <functional>

namespace gr::ifc::test {

namespace {

using signal = std::vector<double>;

const kernel::method_row& automatic()
{
    const auto& all = kernel::methods();
    return *std::find_if(all.begin(), all.end(), [](const kernel::method_row& row) {
        return row.kind == kernel::method::automatic;
    });
}

stream steady(const signal& x, double rate, dice& random, int64_t first = 0)
{
    return encode(
        x, { rate, 0, 0, 0, 0, 2048 / rate }, kernel::interpolation::hold, random, first);
}

//! Stretches of varied_signal(), some of them 60 dB down.
signal jumpy(int64_t n, double level, dice& random)
{
    signal x = varied_signal(n, random);
    double gain = level;
    for (double& sample : x) {
        gain = random.one_in(700) ? level * random.pick({ 1.0, 1e-3 }) : gain;
        sample *= gain;
    }
    return x;
}

//! That no sample is off by more than a millionth of \p scale.
void check_close(const std::vector<float>& got,
                 double scale,
                 const std::function<double(size_t)>& wanted)
{
    double worst = 0;
    for (size_t i = 0; i < got.size(); i++) {
        const double error = std::abs(got[i] - wanted(i));
        worst = std::max(worst, std::isnan(error) ? kernel::infinity : error);
    }
    CHECK_LE(worst, 1e-6 * scale);
}

} // namespace

TEST_CASE("steady trains and their operators give what the samples would")
{
    for (int seed = 0; seed < seeds(40); seed++) {
        CAPTURE(seed);
        dice random(seed);
        const double rate = random.pick({ 1.0, 48e3, 2.4e6 });
        const double level = random.pick({ 1e-6, 1.0, 32767.0 });
        const int64_t first = random.pick<int64_t>({ 0, 0, (1L << 40) - 100 });
        // The first is long enough for the origin to move.
        const int64_t n = seed == 0 ? 140'000 : random.pick({ 1, 2, 3, 64, 65, 3000 });
        const signal x = jumpy(n, level, random);
        const signal y = jumpy(n, level, random);
        const stream a = steady(x, rate, random, first);
        const stream b = steady(y, rate, random, first);
        const auto samples = [&](std::unique_ptr<kernel::operation> op,
                                 const std::vector<stream>& inputs) {
            const stream out = operate(std::move(op), inputs, automatic(), {}, random);
            CHECK_LE(valid_pulses(out).size(), 2 * n + 2);
            return reconstruct(out, automatic(), rate, random);
        };

        check_close(reconstruct(a, automatic(), rate, random), level, [&](size_t i) {
            return x[i];
        });
        check_close(samples(kernel::make_difference(), { a, b }), level, [&](size_t i) {
            return x[i] - y[i];
        });
        check_close(samples(kernel::make_product(), { a, b }),
                    level * level,
                    [&](size_t i) { return x[i] * y[i]; });
        check_close(samples(kernel::make_on_itself(kernel::make_product()), { a }),
                    level * level,
                    [&](size_t i) { return x[i] * x[i]; });
        check_close(samples(kernel::make_absolute(), { a }), level, [&](size_t i) {
            return std::abs(x[i]);
        });
        check_close(samples(kernel::make_magnitude(), { a, b }), level, [&](size_t i) {
            return std::hypot(x[i], y[i]);
        });
    }
}

TEST_CASE("chunking changes no pulse of a steady product")
{
    for (int seed = 0; seed < seeds(12); seed++) {
        CAPTURE(seed);
        dice random(seed);
        const signal x = jumpy(seed == 0 ? 140'000 : 4000, 1, random);
        const auto product = [&] {
            const stream a = steady(x, 48e3, random);
            const stream b = steady({ x.rbegin(), x.rend() }, 48e3, random);
            return valid_pulses(
                operate(kernel::make_product(), { a, b }, automatic(), {}, random));
        };
        const auto once = product();
        CHECK_GT(once.size(), x.size());
        CHECK_UNARY(once == product());
    }
}

TEST_CASE("extreme samples give a valid steady stream, by every method")
{
    for (const kernel::method_row& method : kernel::methods()) {
        for (int seed = 0; seed < seeds(60); seed++) {
            INFO(std::string(method.name), ", seed ", seed);
            dice random(seed);
            signal x = varied_signal(1 + random.below(200), random);
            for (double& sample : x) {
                sample = random.one_in(30) ? random.extreme() : sample;
            }
            const stream a = steady(x, 48e3, random);
            CHECK_GE(valid_pulses(a).size(), x.size());
            CHECK(all_finite(reconstruct(a, method, 48e3, random)));
            if (operates(method)) {
                valid_pulses(
                    operate(kernel::make_product(), { a, a }, method, {}, random));
                valid_pulses(
                    operate(kernel::make_quotient(2), { a, a }, method, {}, random));
            }
        }
    }
}

} // namespace gr::ifc::test
