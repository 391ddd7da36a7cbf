// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/pulse_consumer.h"

#include <gnuradio/ifc/kernel/processor.h>

#include <functional>
#include <memory>

namespace gr::ifc {

using operation_factory = std::function<std::unique_ptr<kernel::operation>()>;

//! Any kernel::operation as a block, with pulse streams in and out.
class operator_block : public pulse_consumer
{
protected:
    //! \throws std::invalid_argument for a bad method or threshold.
    operator_block(operation_factory make_operation,
                   const std::string& method,
                   std::optional<double> threshold);

    void reset_kernels(const kernel::context& where) override;

private:
    kernel::pulse_queue& train(size_t port) override { return d_processor->input(port); }
    double hold_back(const kernel::train_params& params) const override;
    void advance() override;
    bool crowded() const override;
    int64_t ready() const override;
    void give(int n, gr_vector_void_star& outputs) override;

    const operation_factory d_make_operation;
    const kernel::reading d_how;
    const std::optional<double> d_threshold;
    std::unique_ptr<kernel::processor> d_processor;
    std::vector<codec::tag_writer> d_writers;
};

//! The implementation of a public operator class that has no methods of its own.
template <class Interface>
class operator_impl final : public Interface, public operator_block
{
public:
    operator_impl(const std::string& name,
                  const operation_factory& make_operation,
                  const std::string& method,
                  std::optional<double> threshold)
        : gr::block(name,
                    pulse_ports(make_operation()->inputs()),
                    pulse_ports(make_operation()->outputs())),
          operator_block(make_operation, method, threshold)
    {
    }
};

template <class Interface>
std::shared_ptr<Interface> make_operator(const std::string& name,
                                         const operation_factory& make_operation,
                                         const std::string& method,
                                         std::optional<double> threshold)
{
    return gnuradio::make_block_sptr<operator_impl<Interface>>(
        name, make_operation, method, threshold);
}

} // namespace gr::ifc
