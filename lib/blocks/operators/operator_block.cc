// SPDX-License-Identifier: GPL-3.0-or-later
#include "operator_block.h"
#include "base/commands.h"
#include "base/radio_tags.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/ifc/kernel/composition.h>
#include <gnuradio/ifc/kernel/unary.h>
#include <gnuradio/ifc/unary_operator.h>

#include <algorithm>

namespace gr::ifc {

pulse_operator::sptr pulse_operator::make(const std::string& name,
                                          const kernel::values& arguments)
{
    return make_operator<pulse_operator>(name, arguments);
}

unary_operator::sptr unary_operator::make(const std::string& name,
                                          const std::string& method,
                                          std::optional<double> threshold)
{
    return make_operator<unary_operator>(
        kernel::find_unary(name).block,
        { { "method", method }, { "threshold", threshold } });
}

operator_block::operator_block(const kernel::operator_row& row,
                               const kernel::values& arguments,
                               const kernel::operation& sample)
    : d_row(row), d_arguments(row.completed(arguments))
{
    change_rate(sample.traits().sampling.value_or(kernel::rate_ratio()));
    const command obeying = [this](const auto& key, const auto& value) {
        obey(key, value);
    };
    take_commands(*this, d_logger, obeying);
    if (row.find("frequency")) { // as on the stock frequency-translating filter
        take_commands(*this, d_logger, obeying, "freq");
    }
}

kernel::value operator_block::argument(const std::string& name) const
{
    if (!d_row.find(name)) {
        throw std::invalid_argument(std::string(d_row.name) + " has no argument " + name);
    }
    const std::lock_guard lock(d_mutex);
    return d_arguments.at(name);
}

void operator_block::set_argument(const std::string& name, const kernel::value& value)
{
    const kernel::argument* wanted = d_row.find(name);
    if (!wanted || !wanted->adjustable) {
        throw std::invalid_argument(std::string(d_row.name) + " has no argument " + name +
                                    " that can be changed");
    }
    wanted->check(value);
    const std::lock_guard lock(d_mutex);
    kernel::values next = d_arguments;
    next[name] = value;
    if (wanted->kind == kernel::takes::constants) {
        kernel::value::number_map all = d_arguments.at(name).constants();
        for (const auto& [key, number] : value.constants()) {
            if (all.count(key) == 0) {
                throw std::invalid_argument("the formula has no constant " + key);
            }
            all[key] = number;
        }
        next[name] = all;
    }
    std::unique_ptr<kernel::operation> fresh = d_row.make(next);
    if (const auto ports = static_cast<size_t>(input_signature()->max_streams());
        fresh->inputs() != ports) {
        throw std::invalid_argument(name + " must be for the block's " +
                                    std::to_string(ports) + " inputs, not for " +
                                    std::to_string(fresh->inputs()));
    }
    d_arguments = std::move(next);
    d_fresh = std::move(fresh);
}

void operator_block::obey(const std::string& key, const pmt::pmt_t& value)
{
    if (key == "freq" && d_row.find("frequency")) {
        // A Qt sink tells a place on its axis, whose centre is 0 or the radio's tuning.
        const double told = real_from_pmt(key, value);
        const double offset = told - d_radio.value_or(0);
        return set_argument("frequency",
                            std::abs(offset) < std::abs(told) ? offset : told);
    }
    std::vector<std::string> known;
    for (const kernel::argument& each : d_row.arguments) {
        if (each.kind == kernel::takes::constants) {
            const kernel::value held = argument(each.name);
            for (const auto& [name, number] : held.constants()) {
                if (name == key) {
                    return set_argument(
                        each.name,
                        kernel::value::number_map{ { key, real_from_pmt(key, value) } });
                }
                known.push_back(name);
            }
        } else if (each.adjustable && key == each.name) {
            return set_argument(key, value_from_pmt(key, value));
        } else if (each.adjustable) {
            known.emplace_back(each.name);
        }
    }
    refuse_key(key, known);
}

std::unique_ptr<kernel::operation>
operator_block::wired(std::unique_ptr<kernel::operation> op) const
{
    const size_t streams = *std::max_element(d_operands.begin(), d_operands.end()) + 1;
    if (streams == op->inputs() && d_writers.size() == op->outputs()) {
        return op;
    }
    kernel::composition graph(streams);
    kernel::composition::wires results = graph.add(std::move(op), d_operands);
    results.resize(d_writers.size());
    return std::move(graph).compose(results);
}

void operator_block::reset_kernels(const kernel::context& where)
{
    d_operands = read_each_stream_once();
    d_writers.assign(detail()->noutputs(), codec::tag_writer());
    d_radio.reset();
    const std::lock_guard lock(d_mutex);
    d_fresh.reset();
    note_frequency();
    d_processor = std::make_unique<kernel::processor>(
        wired(d_row.make(d_arguments)),
        kernel::reading::for_operator(d_arguments.at("method").text()),
        d_arguments.at("threshold").optional(),
        where,
        where.start());
}

void operator_block::catch_up()
{
    const std::lock_guard lock(d_mutex);
    if (d_fresh) {
        d_processor->adjust(*wired(std::move(d_fresh)),
                            d_arguments.at("threshold").optional());
        note_frequency();
    }
}

void operator_block::note_frequency()
{
    d_frequency = d_row.find("frequency") ? d_arguments.at("frequency").number() : 0;
}

//! The output's centre is the channel, and rx_freq says so whenever either moves.
void operator_block::restate(std::vector<tag_t>& tags)
{
    if (!d_row.find("frequency")) {
        return;
    }
    for (tag_t& tag : tags) {
        if (const radio_tags told = radio_tags::of(tag); told.freq) {
            d_radio = told.freq;
            d_told = d_frequency;
            tag.value = pmt::from_double(*told.freq + d_frequency);
        }
    }
    if (d_radio && d_told != d_frequency) {
        d_told = d_frequency;
        tags.push_back(codec::make_tag(
            given() - 1, pmt::intern("rx_freq"), pmt::from_double(*d_radio + d_told)));
    }
}

kernel::pulse_queue& operator_block::train(size_t port)
{
    return d_processor->input(d_operands[port]);
}

double operator_block::hold_back(const kernel::train_params& params) const
{
    return d_processor->hold_back(params);
}

void operator_block::advance()
{
    catch_up();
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
