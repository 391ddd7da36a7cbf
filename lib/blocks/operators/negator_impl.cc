// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/pulse_consumer.h"

#include <gnuradio/ifc/negator.h>

#include <algorithm>
#include <functional>

namespace gr::ifc {

namespace {

//! It reads no intervals and fires nothing, so it is exact and holds nothing back.
class negator_impl : public negator, public pulse_consumer
{
public:
    negator_impl() : gr::block("ifc_negator", pulse_ports(1), pulse_ports(1)) {}

private:
    void reset_kernels(const kernel::context& where) override
    {
        d_where = where;
        d_train = kernel::pulse_queue();
        d_writer = codec::tag_writer();
    }

    kernel::pulse_queue& train(size_t /*port*/) override { return d_train; }
    double hold_back(const kernel::train_params& /*params*/) const override { return 1; }
    bool crowded() const override
    {
        return d_train.size() >= pulse_backlog && ready() > 0;
    }

    int64_t ready() const override
    {
        // The last item waits for the end, which may bring pulses at that very time.
        return std::max<int64_t>(d_writer.ready(d_train) - (d_train.closed ? 0 : 1), 0);
    }

    void give(int n, gr_vector_void_star& outputs) override
    {
        const auto end = static_cast<double>(d_writer.item() + n - d_train.origin);
        const double* due =
            d_train.closed && n == ready()
                ? d_train.times.end()
                : std::lower_bound(d_train.times.begin(), d_train.times.end(), end);
        int8_t* polarities = d_train.polarities.begin();
        std::transform(polarities,
                       polarities + (due - d_train.times.begin()),
                       polarities,
                       std::negate<int8_t>());
        for (kernel::mark& m : d_train.marks) {
            if (m.time < end || (d_train.closed && n == ready())) {
                m.params = m.params.negated();
            }
        }
        d_writer.set_hints(hints());
        give_pulses(0, d_writer, d_train, n, outputs[0]);
        if (const double items = d_where.rebase(end); items > 0) {
            d_train.shift(items);
        }
    }

    kernel::context d_where;
    kernel::pulse_queue d_train;
    codec::tag_writer d_writer;
};

} // namespace

negator::sptr negator::make() { return gnuradio::make_block_sptr<negator_impl>(); }

} // namespace gr::ifc
