// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_path.h"
#include "graph/graph_member.h"
#include "wiring.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>
#include <utility>

namespace gr::ifc {

namespace {

//! The arbitrary resamplers keep their ratio and their phase as floats.
constexpr double float_drift = 1e-6;
//! keep_one_in_n rounds an offset, 1 / n and their product to floats.
constexpr double float_blur = 3 * 0x1p-24;
//! A quarter of the smallest usual buffer.
constexpr double most_unsettled = 2048;

bool is_whole(double value)
{
    return std::abs(value - std::round(value)) <= 1e-12 * value;
}

//! Whether \p ratio is one of two whole numbers of a usual size.
bool is_rational(double ratio)
{
    double rest = ratio;
    for (double below = 0, denominator = 1; denominator <= 1e5;) {
        if (is_whole(ratio * denominator)) {
            return true;
        }
        rest = 1 / (rest - std::floor(rest));
        below = std::exchange(denominator, std::floor(rest) * denominator + below);
    }
    return false;
}

//! The least and the most that n can be, by the counts of a keep_one_in_n at this moment.
std::pair<double, double> possible_decimations(gr::block& keeper)
{
    const auto written = static_cast<double>(wiring::items_written({ &keeper, 0 }));
    const auto read = static_cast<double>(wiring::items_read({ &keeper, 0 }));
    // After an earlier run, its first item may come at once.
    return { std::floor(read / (written + 1)) + 1,
             written > 1 ? std::floor((read - 1) / (written - 1)) : kernel::infinity };
}

//! keep_one_in_n neither declares nor tells its n. This is the nearest possible to \p
//! expected.
double decimation_of(gr::block& keeper, double expected)
{
    const double wanted = std::round(expected);
    auto [least, most] = possible_decimations(keeper);
    // It counts what it read a moment before what it wrote. A look in that moment makes
    // both bounds too high, so a lower bound that matters is looked at twice more.
    for (int look = 0; look < 2 && wanted < least; look++) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        const auto again = possible_decimations(keeper);
        least = look == 0 ? again.first : std::min(least, again.first);
        most = std::min(most, again.second);
    }
    return std::max(std::min(std::max(wanted, least), most), 1.0);
}

} // namespace

sample_path::sample_path(gr::block& encoder)
{
    gr::block& nearest = *wiring::writer_of({ &encoder, 0 }).block;
    // A resampler passes a tag on once it has written all the items of that sample.
    if (const double ratio = nearest.relative_rate();
        !is_ours(&nearest) && !nearest.fixed_rate() && ratio > 1) {
        d_unsettled = static_cast<int>(std::min(std::ceil(ratio) + 1, 1024.0));
    }
    trace(nearest, {});
    d_visited.clear();
    for (const route& stages : d_routes) {
        d_blur = std::max(d_blur, effect_of(stages, 0).blur);
    }
}

int sample_path::unsettled(int64_t item) const
{
    const double blurred = std::floor(d_blur * static_cast<double>(item));
    return d_unsettled +
           static_cast<int>(std::min(blurred > 0 ? blurred + 2 : 0, most_unsettled));
}

std::optional<std::string> sample_path::trouble_at(int64_t item) const
{
    if (d_blur * static_cast<double>(item) < most_unsettled) {
        return std::nullopt;
    }
    return "keep_one_in_n moves tags in single precision, by now thousands of items from "
           "their place, so a radio's overflow may be missed. Decimate in an FIR filter "
           "instead; with the one tap 1, it too keeps one item in n";
}

void sample_path::trace(gr::block& block, route so_far)
{
    const std::pair<gr::block*, double> visit{ &block, effect_of(so_far, 0).ratio };
    if (std::count(d_visited.begin(), d_visited.end(), visit) > 0) {
        return;
    }
    d_visited.push_back(visit);

    // Our blocks send true tags. So may a Python block that passes tags on by itself.
    const bool origin = is_ours(&block) || block.detail()->source_p();
    const bool automatic = block.tag_propagation_policy() == block::TPP_ALL_TO_ALL ||
                           block.tag_propagation_policy() == block::TPP_ONE_TO_ONE;
    if (origin || (wiring::is_python(block) && !automatic)) {
        d_routes.push_back(so_far);
    }
    if (const auto* member = dynamic_cast<graph_member*>(&block);
        member && member->rounds_tags()) {
        d_routes.back().push_back({ 1 });
    }
    if (origin) {
        return;
    }

    const double ratio = wiring::ratio_of(block);
    if (wiring::is_stock(block, "keep_one_in_n") && ratio == 1) {
        so_far.push_back({ 1, &block });
    } else if (ratio != 1) {
        so_far.push_back({ ratio });
    } else if (block.relative_rate() != 1) {
        d_misdeclared.push_back(&block);
    }
    for (int port = 0; port < block.detail()->ninputs(); port++) {
        trace(*wiring::writer_of({ &block, port }).block, so_far);
    }
}

sample_path::effect sample_path::effect_of(const route& stages, double wanted)
{
    double declared = 1;
    for (const stage& s : stages) {
        declared *= s.ratio;
    }
    effect all;
    for (const stage& s : stages) {
        const double ratio = s.keeper && wanted > 0
                                 ? 1 / decimation_of(*s.keeper, declared / wanted)
                                 : s.ratio;
        declared *= s.keeper ? ratio : 1;
        all.slack += ratio > 1 && is_whole(ratio) ? 0 : all.ratio;
        all.drift += is_rational(ratio) ? 0 : float_drift;
        all.blur += s.keeper ? float_blur : 0;
        all.ratio *= ratio;
    }
    return all;
}

sample_path::effect sample_path::effect_for(double tagged, double expected) const
{
    effect best;
    double least = kernel::infinity;
    for (const route& stages : d_routes) {
        const effect found = effect_of(stages, expected / tagged);
        const double distance = std::abs(std::log(found.ratio * tagged / expected));
        if (distance < least || (distance == least && found.slack > best.slack)) {
            least = distance;
            best = found;
        }
    }
    return best;
}

sample_path::effect sample_path::roughest() const
{
    effect worst;
    for (const route& stages : d_routes) {
        const effect found = effect_of(stages, 1);
        worst = found.slack > worst.slack ? found : worst;
    }
    return worst;
}

} // namespace gr::ifc
