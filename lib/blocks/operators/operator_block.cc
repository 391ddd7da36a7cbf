// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"

#include <algorithm>

namespace gr::ifc {

operator_block::operator_block(operation_factory make_operation,
                               const std::string& method,
                               std::optional<double> threshold)
    : d_make_operation(std::move(make_operation)),
      d_how(kernel::reading::for_operator(method)),
      d_threshold(threshold)
{
    if (threshold) {
        kernel::require_positive("threshold", *threshold);
    }
    change_rate({ 1, d_make_operation()->decimation().value_or(1) });
}

void operator_block::reset_kernels(const kernel::context& where)
{
    std::unique_ptr<kernel::operation> op = d_make_operation();
    if (fed_twice()) {
        op = kernel::make_on_itself(std::move(op));
        read_first_only();
    }
    d_processor = std::make_unique<kernel::processor>(
        std::move(op), d_how, d_threshold, where, where.start());
    d_writers.assign(d_processor->outputs(), codec::tag_writer());
}

double operator_block::hold_back(const kernel::train_params& params) const
{
    return d_processor->hold_back(params);
}

void operator_block::advance()
{
    while (!crowded() && d_processor->run(pulse_backlog)) {
    }
}

bool operator_block::crowded() const
{
    size_t waiting = 0;
    for (size_t port = 0; port < d_writers.size(); port++) {
        waiting = std::max(waiting, d_processor->output(port).size());
    }
    return waiting >= pulse_backlog && deliverable() > 0;
}

int64_t operator_block::ready() const
{
    int64_t least = INT64_MAX;
    for (size_t port = 0; port < d_writers.size(); port++) {
        least = std::min(least, d_writers[port].ready(d_processor->output(port)));
    }
    return least;
}

void operator_block::give(int n, gr_vector_void_star& outputs)
{
    for (size_t port = 0; port < d_writers.size(); port++) {
        d_writers[port].set_hints(hints());
        give_pulses(port, d_writers[port], d_processor->output(port), n, outputs[port]);
    }
}

} // namespace gr::ifc
