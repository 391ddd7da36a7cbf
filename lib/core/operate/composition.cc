// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/composition.h>

#include <algorithm>
#include <numeric>

namespace gr::ifc::kernel {

namespace {

//! The traits of two signals that are used together.
operation_traits together(operation_traits a, const operation_traits& b)
{
    // A new trait stops the build here, until it has its rule.
    const auto& [look_ahead, steady_grid, sampling, seconds_ahead] = b;
    a.seconds_ahead = std::max(a.seconds_ahead, seconds_ahead);
    a.look_ahead = std::max(a.look_ahead, look_ahead);
    a.steady_grid = a.steady_grid ? a.steady_grid : steady_grid;
    a.sampling = a.sampling ? a.sampling : sampling;
    return a;
}

std::pair<int64_t, int64_t> sampling_key(const operation_traits& traits)
{
    const std::optional<rate_ratio>& ratio = traits.sampling;
    return { ratio ? ratio->up() : 0, ratio ? ratio->down() : 0 };
}

} // namespace

class composite final : public traited_operation
{
public:
    composite(composition graph, composition::wires results)
        : d_graph(std::move(graph)),
          d_results(std::move(results)),
          d_routes(d_graph.d_wires.size()),
          d_ports(d_graph.d_nodes.size())
    {
        for (size_t n = 0; n < d_ports.size(); n++) {
            const composition::node& node = d_graph.d_nodes[n];
            d_ports[n].waiting.resize(node.operands.size());
            d_ports[n].in.resize(node.operands.size());
            d_ports[n].out.resize(node.op->outputs());
            for (size_t port = 0; port < node.operands.size(); port++) {
                d_routes[node.operands[port]].uses.push_back({ n, port });
            }
        }
        for (size_t port = 0; port < d_results.size(); port++) {
            d_routes[d_results[port]].uses.push_back({ outside, port });
            d_traits = together(d_traits, d_graph.at(d_results[port]).traits);
        }
    }

    size_t inputs() const override { return d_graph.d_inputs; }
    size_t outputs() const override { return d_results.size(); }

    void enter(const context& where) override
    {
        for (composition::node& node : d_graph.d_nodes) {
            node.op->enter(where);
        }
    }

    void begin(double time) override
    {
        each_queue([=](piece_queue& queue) { queue.start = time; });
        for (composition::node& node : d_graph.d_nodes) {
            node.op->begin(time);
        }
    }

    void apply(const signals& in, const signals& out) override
    {
        for (size_t port = 0; port < in.size(); port++) {
            const std::vector<use>& uses = d_routes[port].uses;
            if (uses.size() == 1 && uses[0].node != outside) {
                d_ports[uses[0].node].in[uses[0].port] = in[port];
            } else {
                hand_out(*in[port], uses, out);
            }
        }
        for (size_t n = 0; n < d_ports.size(); n++) {
            run_node(d_graph.d_nodes[n], d_ports[n], out);
        }
    }

    bool paused() const override
    {
        return std::any_of(
            d_graph.d_nodes.begin(),
            d_graph.d_nodes.end(),
            [](const composition::node& node) { return node.op->paused(); });
    }

    void note(size_t input, const mark& m) override
    {
        each_port_led_by(input, [&](operation& op, size_t port, bool direct) {
            mark passed = m;
            passed.held = m.held && direct;
            op.note(port, passed);
        });
    }

    void ended(size_t input, double time, double overdue) override
    {
        each_port_led_by(input, [=](operation& op, size_t port, bool /*direct*/) {
            op.ended(port, time, overdue);
        });
    }

    std::optional<double> take_saturation(double until) override
    {
        for (composition::node& node : d_graph.d_nodes) {
            if (const auto time = node.op->take_saturation(until)) {
                return time;
            }
        }
        return std::nullopt;
    }

    std::optional<pause_edge> take_pause() override
    {
        for (composition::node& node : d_graph.d_nodes) {
            if (const auto edge = node.op->take_pause()) {
                return edge;
            }
        }
        return std::nullopt;
    }

    void shift(double items) override
    {
        each_queue([=](piece_queue& queue) { queue.shift(items); });
        for (composition::node& node : d_graph.d_nodes) {
            node.op->shift(items);
        }
    }

    void adopt(const operation& fresh) override
    {
        const auto& others = dynamic_cast<const composite&>(fresh).d_graph.d_nodes;
        for (size_t n = 0; n < d_graph.d_nodes.size(); n++) {
            d_graph.d_nodes[n].op->adopt(*others.at(n).op);
        }
    }

private:
    static constexpr size_t outside = SIZE_MAX;

    //! An input of a node or, with `outside`, an output of the whole.
    struct use {
        size_t node;
        size_t port;
    };
    struct route {
        std::vector<use> uses;
        piece_queue fresh; //!< empty between calls
    };
    struct ports {
        std::vector<piece_queue> waiting;
        signals in;
        signals out;
    };

    void run_node(composition::node& node, ports& own, const signals& out)
    {
        for (size_t port = 0; port < own.out.size(); port++) {
            const size_t wire = node.first_output + port;
            route& way = d_routes[wire];
            const bool direct = way.uses.size() == 1 && way.uses[0].node == outside;
            own.out[port] = direct ? out[way.uses[0].port] : &way.fresh;
            if (!direct && d_graph.at(wire).traits.sampling) {
                way.fresh.start =
                    out[0]->horizon(); // only the processor knows its origin
            }
        }
        node.op->apply(own.in, own.out);
        for (size_t port = 0; port < own.out.size(); port++) {
            route& way = d_routes[node.first_output + port];
            if (own.out[port] == &way.fresh) {
                hand_out(way.fresh, way.uses, out);
            }
        }
    }

    //! Move all of \p signal to each of its \p uses.
    void hand_out(piece_queue& signal, const std::vector<use>& uses, const signals& out)
    {
        const double end = signal.horizon();
        for (const use& each : uses) {
            piece_queue& to = each.node == outside
                                  ? *out[each.port]
                                  : d_ports[each.node].waiting[each.port];
            if (each.node != outside) {
                d_ports[each.node].in[each.port] = &to;
            }
            to.degree = signal.degree;
            if (&each == &uses.back() && to.empty()) {
                std::swap(to.ends, signal.ends);
                std::swap(to.coefficients, signal.coefficients);
            } else {
                to.ends.append(signal.ends.begin(), signal.size());
                to.coefficients.append(signal.coefficients.begin(),
                                       signal.coefficients.size());
            }
        }
        signal.drop(signal.size());
        signal.start = end;
    }

    template <class Work>
    void each_queue(Work work)
    {
        for (route& way : d_routes) {
            work(way.fresh);
        }
        for (ports& own : d_ports) {
            std::for_each(own.waiting.begin(), own.waiting.end(), work);
        }
    }

    template <class Work>
    void each_port_led_by(size_t input, Work work)
    {
        for (composition::node& node : d_graph.d_nodes) {
            for (size_t port = 0; port < node.operands.size(); port++) {
                if (d_graph.at(node.operands[port]).leader == input) {
                    work(*node.op, port, node.operands[port] == input);
                }
            }
        }
    }

    composition d_graph;
    const composition::wires d_results;
    std::vector<route> d_routes; //!< for each wire
    std::vector<ports> d_ports;  //!< for each node
};

composition::composition(size_t inputs) : d_inputs(inputs)
{
    for (size_t input = 0; input < inputs; input++) {
        d_wires.push_back({ input, {} });
    }
}

composition::wires composition::inputs() const
{
    wires numbers(d_inputs);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

const composition::wire& composition::at(size_t number) const
{
    if (number >= d_wires.size()) {
        throw std::invalid_argument("there is no wire " + std::to_string(number));
    }
    return d_wires[number];
}

composition::wires composition::add(std::unique_ptr<operation> op, const wires& operands)
{
    if (operands.empty() || operands.size() != op->inputs()) {
        throw std::invalid_argument("expected " + std::to_string(op->inputs()) +
                                    " operands, not " + std::to_string(operands.size()));
    }
    operation_traits before;
    for (const size_t operand : operands) {
        before = together(before, at(operand).traits);
    }
    if (before.sampling) {
        throw std::invalid_argument(
            "an operation that gives samples must come last in a "
            "composition; fire its results, and go on from those");
    }
    wire made{ at(operands[0]).leader, together(op->traits(), before) };
    made.traits.look_ahead = before.look_ahead + op->traits().look_ahead;
    made.traits.seconds_ahead = before.seconds_ahead + op->traits().seconds_ahead;

    wires outputs(op->outputs());
    std::iota(outputs.begin(), outputs.end(), d_wires.size());
    d_nodes.push_back({ std::move(op), operands, d_wires.size() });
    d_wires.insert(d_wires.end(), outputs.size(), made);
    return outputs;
}

std::unique_ptr<operation> composition::compose(const wires& results) &&
{
    for (const size_t result : results) {
        if (sampling_key(at(result).traits) != sampling_key(at(results[0]).traits)) {
            throw std::invalid_argument(
                "the results of a composition must have one rate");
        }
    }
    if (results.empty()) {
        throw std::invalid_argument("a composition needs a result");
    }
    return std::make_unique<composite>(std::move(*this), results);
}

} // namespace gr::ifc::kernel
