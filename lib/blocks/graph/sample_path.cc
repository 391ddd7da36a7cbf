// SPDX-License-Identifier: GPL-3.0-or-later
#include "sample_path.h"
#include "graph_member.h"
#include "watched_buffer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::ifc {

namespace {

//! The arbitrary resamplers keep their ratio and their phase as floats.
constexpr double float_drift = 1e-6;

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

//! The most items that \p block forecasts it can write from \p items of its one input.
int most_written(gr::block& block, int items)
{
    gr_vector_int needed(1);
    int most = 0;
    for (int step = 1 << 30; step > 0; step /= 2) {
        block.forecast(most + step, needed);
        most += needed[0] <= items ? step : 0;
    }
    return most;
}

} // namespace

double ratio_of(gr::block& block)
{
    // GNU Radio 3.10.12's repeat declares no ratio, and may be part way through an item.
    if (wiring::is_stock(block, "repeat") && !block.fixed_rate()) {
        return std::max(most_written(block, 2) - most_written(block, 1), 1);
    }
    if (!block.fixed_rate() || wiring::is_python(block) || block.detail()->source_p()) {
        return block.relative_rate();
    }
    // The polyphase decimator declares the ratio of all its inputs together.
    const int written = block.output_multiple();
    const int read = block.fixed_rate_noutput_to_ninput(written) -
                     block.fixed_rate_noutput_to_ninput(0);
    return read > 0 ? static_cast<double>(written) / read : block.relative_rate();
}

//! keep_one_in_n neither declares nor tells its n, so its items are counted.
class sample_path::counting_buffer final : public watched_buffer
{
public:
    explicit counting_buffer(const wiring::port& output) : watched_buffer(output) {}

    //! Of the values of n that the counts allow, the nearest to \p expected.
    double decimation(double expected)
    {
        const gr::thread::scoped_lock guard(*mutex());
        const double most = std::floor(d_read / std::max(d_written, 1.0));
        const double least = std::min(std::floor(d_read / (d_written + 1)) + 1, most);
        return std::max(std::clamp(std::round(expected), least, most), 1.0);
    }

private:
    void wrote(int items) override
    {
        if (items > 0) {
            d_read = static_cast<double>(link()->nitems_read(0));
            d_written = static_cast<double>(nitems_written() + items);
        }
    }

    double d_read = 0;
    double d_written = 0;
};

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
}

void sample_path::trace(gr::block& block, route so_far)
{
    const std::pair<gr::block*, double> visit{ &block, effect_of(so_far, 1).ratio };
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
        d_routes.back().push_back({ 1, nullptr });
    }
    if (origin) {
        return;
    }

    const wiring::port output{ &block, 0 };
    const double ratio = ratio_of(block);
    if (wiring::is_stock(block, "keep_one_in_n") && ratio == 1 &&
        is_replaceable(output)) {
        auto counter =
            std::dynamic_pointer_cast<counting_buffer>(block.detail()->output(0));
        if (!counter) {
            counter = std::make_shared<counting_buffer>(output);
            replace_buffer(output, counter);
        }
        so_far.push_back({ 1, counter });
    } else if (ratio != 1) {
        so_far.push_back({ ratio, nullptr });
    } else if (block.relative_rate() != 1) {
        block.set_relative_rate(1, 1); // or it would put its tags on items long gone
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
        const double ratio =
            s.counter ? 1 / s.counter->decimation(declared / wanted) : s.ratio;
        declared *= s.counter ? ratio : 1;
        all.slack += ratio > 1 && is_whole(ratio) ? 0 : all.ratio;
        all.drift += is_rational(ratio) ? 0 : float_drift;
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
