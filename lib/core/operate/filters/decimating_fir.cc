// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/filters.h>

#include "model/vectorized.h"
#include "sampled_filter.h"

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {

class decimating_fir final : public sampled_filter
{
public:
    decimating_fir(const std::vector<double>& taps,
                   std::optional<double> spacing,
                   int decimation)
        : sampled_filter(1, { 1, decimation }), d_taps(taps), d_seconds(spacing)
    {
    }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const decimating_fir&>(fresh);
        d_taps = other.d_taps;
        d_seconds = other.d_seconds;
        redesign();
    }

private:
    //! The weights of `lanes` means in a row, the oldest first.
    using group = std::array<double, lanes>;

    size_t design(double samp_rate, int64_t /*item*/) override
    {
        double spacing = d_seconds ? *d_seconds * samp_rate : 1;
        warn_of_spacing(d_seconds.value_or(0), samp_rate, d_where);
        if (const double whole = std::round(spacing);
            std::abs(spacing - whole) < 1e-12 * whole) {
            spacing = whole;
        }
        double reach = spacing * static_cast<double>(d_taps.size() - 1);
        if (reach > longest_fir_memory) {
            d_where.report(
                severity::error,
                "memory",
                "the taps span more than " + std::to_string(longest_fir_memory) +
                    " sample periods, and those beyond are left out; lower the "
                    "spacing (" +
                    show(spacing / samp_rate) + " seconds), or decimate in stages");
            reach = longest_fir_memory;
        }
        // A tap between two means is shared by them.
        const size_t span = in_whole_lanes(static_cast<size_t>(std::ceil(reach)) + 1);
        std::vector<double> weights(span);
        for (size_t k = 0; k < d_taps.size(); k++) {
            const double lag = spacing * static_cast<double>(k);
            if (lag > reach) {
                break;
            }
            const size_t place = span - 1 - static_cast<size_t>(lag);
            const double share = lag - std::floor(lag);
            weights[place] += (1 - share) * d_taps[k];
            weights[share > 0 ? place - 1 : place] += share * d_taps[k];
        }
        d_groups.clear();
        d_places.clear();
        for (size_t place = 0; place < span; place += lanes) {
            group next{};
            std::copy_n(&weights[place], lanes, next.begin());
            if (next != group{}) {
                d_groups.push_back(next);
                d_places.push_back(place);
            }
        }
        return span;
    }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        vectorized([groups = d_groups.data(),
                    places = d_places.data(),
                    size = d_groups.size(),
                    step = static_cast<size_t>(d_ratio.down()),
                    x = oldest[0],
                    y = out[0],
                    n] {
            for (size_t i = 0; i < n; i++) {
                group sums{};
                for (size_t g = 0; g < size; g++) {
                    const double* means = x + i * step + places[g];
#pragma omp simd
                    for (size_t k = 0; k < lanes; k++) {
                        sums[k] += groups[g][k] * means[k];
                    }
                }
                y[i] = sum_of(sums);
            }
        });
    }

    std::vector<double> d_taps;
    std::optional<double> d_seconds;
    std::vector<group> d_groups;  //!< but for those that are all 0
    std::vector<size_t> d_places; //!< of each, from the oldest mean
};

} // namespace

std::unique_ptr<operation> make_decimating_fir(const std::vector<double>& taps,
                                               std::optional<double> spacing,
                                               int decimation,
                                               double sample_period)
{
    std::unique_ptr<operation> plain =
        make_fir(taps, spacing, sample_period); // checks them
    if (decimation == 1) {
        return plain;
    }
    return std::make_unique<decimating_fir>(taps, spacing, decimation);
}

} // namespace gr::ifc::kernel
