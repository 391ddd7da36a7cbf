// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"
#include "base/radio_tags.h"

#include <gnuradio/ifc/inner_product.h>
#include <gnuradio/ifc/kernel/correlator.h>

#include <algorithm>
#include <limits>

namespace gr::ifc {

namespace {

class inner_product_impl final : public inner_product, public pulse_consumer
{
public:
    inner_product_impl(double window, kernel::reading how)
        : gr::block("ifc_inner_product",
                    pulse_ports(2),
                    io_signature::make(1, 1, sizeof(float))),
          d_window(window),
          d_how(how)
    {
    }

private:
    static constexpr size_t window_backlog = 1 << 14;

    void reset_kernels(const kernel::context& where) override
    {
        d_kernel =
            std::make_unique<kernel::correlator>(d_window, d_how, where, where.start());
    }

    kernel::pulse_queue& train(size_t port) override { return d_kernel->input(port); }

    double hold_back(const kernel::train_params& params) const override
    {
        return d_kernel->hold_back(params);
    }

    passage passage_for(const kernel::train_params& input) const override
    {
        const double window = d_window * input.samp_rate;
        return { input, hold_back(input) + window, 1 / window };
    }

    bool rounds_tags() const override { return true; }

    void advance() override
    {
        d_kernel->run(window_backlog);
        // A stream that never gives its rate has no outputs for tags to leave on.
        const auto patience = static_cast<int64_t>(kernel::longest_hold_back);
        if (!d_kernel->started() && taken_from_all() > patience) {
            release_tags(taken_from_all() - patience);
        }
    }

    int64_t ready() const override
    {
        return static_cast<int64_t>(d_kernel->results().size());
    }
    bool crowded() const override { return d_kernel->results().size() >= window_backlog; }
    double items_for(int /*n*/) const override { return kernel::infinity; }
    int64_t deliverable() const override { return ready(); }
    bool finished() const override { return d_kernel->closed() && ready() == 0; }

    void give(int n, gr_vector_void_star& outputs) override
    {
        constexpr double largest = std::numeric_limits<float>::max();
        auto* out = static_cast<float*>(outputs[0]);
        auto& results = d_kernel->results();
        radio_tags own_rate;
        own_rate.rate = 1 / d_window;
        for (int i = 0; i < n; i++, results.pop_front()) {
            const auto [integral, end] = results.front();
            out[i] = static_cast<float>(std::clamp(integral, -largest, largest));
            for (tag_t& tag : release_tags(end)) {
                tag.offset = given() + i;
                own_rate.correct(tag);
                add_item_tag(0, tag);
            }
        }
    }

    void pass_tags(size_t /*outputs*/) override {} // give() has put each on its window

    const double d_window;
    const kernel::reading d_how;
    std::unique_ptr<kernel::correlator> d_kernel;
};

} // namespace

inner_product::sptr inner_product::make(double window, const std::string& method)
{
    return gnuradio::make_block_sptr<inner_product_impl>(
        kernel::require_positive("window", window),
        kernel::reading::for_operator(method));
}

} // namespace gr::ifc
