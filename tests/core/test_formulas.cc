// SPDX-License-Identifier: GPL-3.0-or-later
// The formula parser on any text, and formulas and compositions in a stream.
#include "streams.h"

#include <doctest/doctest.h>
#include <gnuradio/ifc/kernel/composition.h>
#include <gnuradio/ifc/kernel/formula.h>
#include <gnuradio/ifc/kernel/operators.h>

namespace gr::ifc::test {

namespace {

std::string random_formula(dice& random, int depth)
{
    if (depth == 0 || random.one_in(5)) {
        return random.pick({ "a", "b", "a", "b", "k", "0", "2", "0.5", "1e300", "pi" });
    }
    const auto part = [&] { return random_formula(random, depth - 1); };
    std::string text = part();
    switch (random.below(4)) {
    case 0:
        return random.pick({ "abs(",
                             "sign(",
                             "sqrt(",
                             "exp(",
                             "log(",
                             "log10(",
                             "sin(",
                             "cos(",
                             "-(" }) +
               text + ")";
    case 1:
        text = random.pick({ "atan2(", "min(", "max(" }) + text + ", ";
        return text + part() + ")";
    case 2:
        text = random.pick({ "clip(", "where(" }) + text + ", ";
        text += part() + ", ";
        return text + part() + ")";
    default:
        text += random.pick({ "+", "-", "*", "/", "**", "<", "<=", ">", ">=" });
        return "(" + text + part() + ")";
    }
}

std::optional<kernel::formula> parsed(const std::string& text)
{
    try {
        return kernel::parse_formula({ text }, { "a", "b" }, { { "k", -0.25 } });
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

} // namespace

TEST_CASE("damaged text is parsed to sound steps, or refused")
{
    int refused = 0;
    for (int seed = 0; seed < seeds(4000); seed++) {
        dice random(seed);
        std::string text = random_formula(random, 4);
        for (int64_t edits = random.below(4); edits > 0; edits--) {
            const auto byte = static_cast<char>(
                random.one_in(2) ? random.below(256)
                                 : random.pick({ '(', ')', ',', '-', '*', 'e', '.' }));
            text.replace(random.below(text.size() + 1),
                         random.below(3),
                         random.pick({ 0, 1, 1, 70, 5000 }),
                         byte);
        }
        const std::optional<kernel::formula> program = parsed(text);
        refused += program ? 0 : 1;
        for (size_t k = 0; program && k < program->steps.size(); k++) {
            for (const size_t operand : program->steps[k].operands) {
                REQUIRE_LT(operand, k);
            }
        }
    }
    CHECK_GT(refused, seeds(1000));
    CHECK_LT(refused, seeds(3500));
}

TEST_CASE("any formula gives valid pulses, whatever the chunking")
{
    for (int seed = 0; seed < seeds(60); seed++) {
        dice random(seed);
        const std::string text = random_formula(random, 3);
        INFO("seed ", seed, ": ", text);
        const kernel::method_row& method = kernel::methods()[random.pick({ 0, 3 })];
        const auto params =
            kernel::with_max_interval({ 1, random.pick({ 0.0, 2.0 }) }, {});
        const auto train = [&] {
            return encode(
                varied_signal(300, random), params, kernel::interpolation::hold, random);
        };
        const std::vector<stream> inputs{ train(), train() };
        if (const std::optional<kernel::formula> program = parsed(text)) {
            const auto run = [&] {
                return valid_pulses(
                    operate(kernel::make_formula(*program), inputs, method, {}, random));
            };
            CHECK_UNARY(run() == run());
        }
    }
}

TEST_CASE("a composition has the traits of what it wraps")
{
    const kernel::values needed{ { "k", 2 },
                                 { "weights", std::vector{ 1.0, 2.0 } },
                                 { "text", "a" },
                                 { "inputs", kernel::value::name_list{ "a" } },
                                 { "cutoff", 1 },
                                 { "taps", std::vector{ 1.0, 2.0, 3.0 } },
                                 { "sos", std::vector{ 1.0, 0.0, 0.0, 1.0, 0.5, 0.0 } },
                                 { "frequency", 0 },
                                 { "interpolation", 3 },
                                 { "decimation", 5 } };
    for (const kernel::operator_row& row : kernel::operators()) {
        INFO(std::string(row.name));
        kernel::values given;
        std::copy_if(needed.begin(),
                     needed.end(),
                     std::inserter(given, given.end()),
                     [&](const auto& entry) { return row.find(entry.first); });
        auto op = row.make(given);
        const kernel::operation_traits own = op->traits();
        kernel::composition graph(1);
        const kernel::composition::wires twice(op->inputs(), 0);
        const auto results = graph.add(std::move(op), twice);
        const kernel::operation_traits wrapped =
            std::move(graph).compose(results)->traits();
        CHECK_EQ(wrapped.look_ahead, own.look_ahead);
        CHECK_UNARY(wrapped.steady_grid == own.steady_grid);
        REQUIRE_EQ(wrapped.sampling.has_value(), own.sampling.has_value());
        CHECK_EQ(wrapped.sampling.value_or(kernel::rate_ratio()).scaled(1),
                 own.sampling.value_or(kernel::rate_ratio()).scaled(1));
    }
}

} // namespace gr::ifc::test
