// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"

#include <gnuradio/ifc/add_const.h>
#include <gnuradio/ifc/adder.h>
#include <gnuradio/ifc/converter.h>
#include <gnuradio/ifc/divider.h>
#include <gnuradio/ifc/inverter.h>
#include <gnuradio/ifc/kernel/unary.h>
#include <gnuradio/ifc/multiplier.h>
#include <gnuradio/ifc/multiply_const.h>
#include <gnuradio/ifc/subtractor.h>
#include <gnuradio/ifc/unary_operator.h>

namespace gr::ifc {

namespace {

//! An operator with one input, and a constant that can be set while it runs.
template <class Interface>
class const_operator_impl final : public Interface, public operator_block
{
public:
    const_operator_impl(const std::string& name,
                        std::shared_ptr<kernel::setting> k,
                        const operation_factory& make_operation,
                        const std::string& method,
                        std::optional<double> threshold)
        : gr::block(name, pulse_ports(1), pulse_ports(1)),
          operator_block(make_operation, method, threshold),
          d_k(std::move(k))
    {
    }

    double k() const override { return d_k->get(); }
    void set_k(double k) override { d_k->set(k); }

private:
    const std::shared_ptr<kernel::setting> d_k;
};

} // namespace

adder::sptr
adder::make(int num_inputs, const std::string& method, std::optional<double> threshold)
{
    return make_operator<adder>(
        "ifc_adder", [=] { return kernel::make_sum(num_inputs); }, method, threshold);
}

multiplier::sptr multiplier::make(const std::string& method,
                                  std::optional<double> threshold)
{
    return make_operator<multiplier>(
        "ifc_multiplier", kernel::make_product, method, threshold);
}

subtractor::sptr subtractor::make(const std::string& method,
                                  std::optional<double> threshold)
{
    return make_operator<subtractor>(
        "ifc_subtractor", kernel::make_difference, method, threshold);
}

divider::sptr
divider::make(const std::string& method, std::optional<double> threshold, double limit)
{
    return make_operator<divider>(
        "ifc_divider", [=] { return kernel::make_quotient(limit); }, method, threshold);
}

inverter::sptr
inverter::make(const std::string& method, std::optional<double> threshold, double limit)
{
    return make_operator<inverter>(
        "ifc_inverter",
        [=] { return kernel::make_inverse(1, limit); },
        method,
        threshold);
}

multiply_const::sptr
multiply_const::make(double k, const std::string& method, std::optional<double> threshold)
{
    const auto gain = std::make_shared<kernel::setting>("k", k);
    return gnuradio::make_block_sptr<const_operator_impl<multiply_const>>(
        "ifc_multiply_const",
        gain,
        [=] { return kernel::make_affine(gain, nullptr); },
        method,
        threshold);
}

add_const::sptr
add_const::make(double k, const std::string& method, std::optional<double> threshold)
{
    const auto offset = std::make_shared<kernel::setting>("k", k);
    return gnuradio::make_block_sptr<const_operator_impl<add_const>>(
        "ifc_add_const",
        offset,
        [=] { return kernel::make_affine(nullptr, offset); },
        method,
        threshold);
}

unary_operator::sptr unary_operator::make(const std::string& name,
                                          const std::string& method,
                                          std::optional<double> threshold)
{
    const kernel::unary_row& row = kernel::find_unary(name);
    return make_operator<unary_operator>(
        std::string("ifc_") + row.block, row.of_real, method, threshold);
}

converter::sptr converter::make(std::optional<double> threshold,
                                const std::string& method)
{
    return make_operator<converter>(
        "ifc_converter", [] { return kernel::make_steady(); }, method, threshold);
}

} // namespace gr::ifc
