// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/filters.h>

#include "sampled_filter.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace gr::ifc::kernel {

namespace {

//! Second-order sections in transposed direct form II, as scipy.signal.sosfilt has them.
class iir_filter final : public sampled_filter
{
public:
    explicit iir_filter(const std::vector<double>& sos) : sampled_filter(1, {})
    {
        require_numbers("sos", sos);
        if (sos.size() % 6 != 0) {
            throw std::invalid_argument(
                R"(sos must have six numbers for each section, as SciPy's output="sos" gives, not )" +
                std::to_string(sos.size()) + " in all");
        }
        for (const double* c = sos.data(); c != sos.data() + sos.size(); c += 6) {
            const section s{
                c[0] / c[3], c[1] / c[3], c[2] / c[3], c[4] / c[3], c[5] / c[3]
            };
            if (!(std::abs(s.a2) < 1 && std::abs(s.a1) < 1 + s.a2) ||
                !std::isfinite(s.b0 + s.b1 + s.b2)) {
                throw std::invalid_argument(
                    "sos is unstable: section " + std::to_string(d_sections.size()) +
                    " has a pole on or outside the unit circle, so its output could grow "
                    "without bound. Each row is b0 b1 b2 a0 a1 a2, with SciPy's signs");
            }
            d_sections.push_back(s);
        }
    }

    void adopt(const operation& fresh) override
    {
        std::vector<section> next = dynamic_cast<const iir_filter&>(fresh).d_sections;
        for (size_t k = 0; k < next.size() && next.size() == d_sections.size(); k++) {
            next[k].first = d_sections[k].first;
            next[k].second = d_sections[k].second;
        }
        d_sections = next;
    }

private:
    //! A state below this is 0, or a decay would sink into slow denormals.
    static constexpr double negligible = 1e-100;

    struct section {
        double b0, b1, b2, a1, a2;
        double first = 0;
        double second = 0;
    };

    size_t design(double /*samp_rate*/, int64_t /*item*/) override { return 1; }

    void rest() override
    {
        for (section& s : d_sections) {
            s.first = s.second = 0;
        }
    }

    //! Its tail is cut 180 dB down, where a steady train's own rounding lies.
    bool rung_out() override
    {
        double size = 0;
        for (const section& s : d_sections) {
            size += std::abs(s.first) + std::abs(s.second);
        }
        d_loudest = std::max(d_loudest, size);
        if (size > 1e-9 * d_loudest) {
            return false;
        }
        d_loudest = 0;
        rest();
        return true;
    }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        const double* x = oldest[0];
        for (section& kept : d_sections) {
            section s = kept;
            for (size_t i = 0; i < n; i++) {
                const double y = s.b0 * x[i] + s.first;
                s.first = (s.b1 * x[i] + s.second) - s.a1 * y;
                s.second = s.b2 * x[i] - s.a2 * y;
                if (x[i] == 0 && std::abs(s.first) + std::abs(s.second) < negligible) {
                    s.first = s.second = 0;
                }
                out[0][i] = y;
            }
            kept = s;
            x = out[0];
        }
    }

    std::vector<section> d_sections;
    double d_loudest = 0; //!< of its state in this pause
};

//! The input less its moving average, taken two or four times over, with their delay.
class dc_blocker final : public sampled_filter
{
public:
    dc_blocker(int length, bool long_form)
        : sampled_filter(1, {}), d_length(length), d_stages(long_form ? 4 : 2)
    {
        if (length < 2 || d_length > longest_fir_memory / 4) {
            throw std::invalid_argument("length must be from 2 to " +
                                        std::to_string(longest_fir_memory / 4) +
                                        " samples, not " + std::to_string(length));
        }
    }

private:
    struct average {
        std::vector<double> ring;
        double sum = 0;
    };

    size_t design(double /*samp_rate*/, int64_t /*item*/) override
    {
        return d_stages.size() / 2 * (d_length - 1) + 1;
    }

    void rest() override
    {
        std::fill(
            d_stages.begin(), d_stages.end(), average{ std::vector<double>(d_length) });
        d_place = 0;
    }

    bool rung_out() override
    {
        return std::all_of(d_stages.begin(), d_stages.end(), [](const average& stage) {
            return stage.sum == 0 && std::all_of(stage.ring.begin(),
                                                 stage.ring.end(),
                                                 [](double x) { return x == 0; });
        });
    }

    void compute(const windows& oldest, size_t n, const results& out) override
    {
        const double* newest = oldest[0] + design(0, 0) - 1;
        const double share = 1 / static_cast<double>(d_length);
        for (size_t i = 0; i < n; i++) {
            double x = newest[i];
            for (average& stage : d_stages) {
                stage.sum += x - std::exchange(stage.ring[d_place], x);
                if (d_place + 1 == d_length) { // afresh, so that rounding does not add up
                    stage.sum =
                        std::accumulate(stage.ring.begin(), stage.ring.end(), 0.0);
                }
                x = stage.sum * share;
            }
            d_place = d_place + 1 == d_length ? 0 : d_place + 1;
            out[0][i] = oldest[0][i] - x;
        }
    }

    const size_t d_length;
    std::vector<average> d_stages;
    size_t d_place = 0;
};

} // namespace

std::unique_ptr<operation> make_iir(const std::vector<double>& sos)
{
    return std::make_unique<iir_filter>(sos);
}

std::unique_ptr<operation> make_dc_blocker(int length, bool long_form)
{
    return std::make_unique<dc_blocker>(length, long_form);
}

} // namespace gr::ifc::kernel
