// SPDX-License-Identifier: GPL-3.0-or-later
// One signal on both inputs of an operation, so that its train is read only once.
#include <gnuradio/ifc/kernel/operation.h>

namespace gr::ifc::kernel {

namespace {

class on_itself_operation : public operation
{
public:
    explicit on_itself_operation(std::unique_ptr<operation> op) : d_op(std::move(op)) {}

    size_t inputs() const override { return 1; }
    size_t outputs() const override { return d_op->outputs(); }
    void enter(const context& where) override { d_op->enter(where); }
    bool paused() const override { return d_op->paused(); }
    double look_ahead() const override { return d_op->look_ahead(); }
    std::optional<double> steady_grid() const override { return d_op->steady_grid(); }
    std::optional<int> decimation() const override { return d_op->decimation(); }
    std::optional<double> take_saturation(double until) override
    {
        return d_op->take_saturation(until);
    }

    void begin(double time) override
    {
        d_twin.start = time;
        d_op->begin(time);
    }

    void apply(const signals& in, const signals& out) override
    {
        piece_queue& x = *in[0];
        const size_t fresh = x.size() - d_left;
        const size_t order = x.degree + 1;
        d_twin.degree = x.degree;
        d_twin.ends.append(x.ends.begin() + d_left, fresh);
        d_twin.coefficients.append(x.coefficients.begin() + d_left * order,
                                   fresh * order);
        d_op->apply({ &x, &d_twin }, out);
        d_left = x.size();
    }

    void note(size_t /*port*/, const mark& m) override
    {
        d_op->note(0, m);
        d_op->note(1, m);
    }

    void ended(size_t /*port*/, double time, double overdue) override
    {
        d_op->ended(0, time, overdue);
        d_op->ended(1, time, overdue);
    }

    void shift(double items) override
    {
        d_twin.shift(items);
        d_op->shift(items);
    }

private:
    const std::unique_ptr<operation> d_op;
    piece_queue d_twin;
    size_t d_left = 0; //!< of the input's pieces, which the twin has had
};

} // namespace

std::unique_ptr<operation> make_on_itself(std::unique_ptr<operation> op)
{
    return std::make_unique<on_itself_operation>(std::move(op));
}

} // namespace gr::ifc::kernel
