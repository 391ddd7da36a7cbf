// SPDX-License-Identifier: GPL-3.0-or-later
// The FIR filter, exact in continuous time.
//
// Each piece of the input reaches the taps one after another, a spacing apart. A piece
// that has reached one tap joins the back of a queue to wait for the next. All wait
// equally long, so the queue is always in order of time, and nothing has to be sorted or
// merged. An arrival changes one term of the sum: a pulse costs one step for each tap.
#include <gnuradio/ifc/kernel/filters.h>

#include "filter_operation.h"

#include <algorithm>
#include <array>
#include <variant>

namespace gr::ifc::kernel {

namespace {

//! The taps and what is on its way through them, for pieces of up to this degree.
template <int Degree>
class tapped_line
{
public:
    explicit tapped_line(const std::vector<double>& taps)
        : d_taps(taps), d_held(taps.size())
    {
    }

    size_t waiting() const { return d_queue.size(); }

    void restart(double spacing)
    {
        d_spacing = spacing;
        d_queue.drop(d_queue.size());
        std::fill(d_held.begin(), d_held.end(), piece{});
        d_sum = {};
        d_steps = 0;
    }

    //! A piece reaches the first tap at \p time, up to which the output is complete.
    void enter(double time, const polynomial& x)
    {
        arrival next{ { time, {} }, 0 };
        std::copy_n(x.c.begin(), Degree + 1, next.what.c.begin());
        arrival* back = d_queue.room(1);
        d_queue.commit(arrive(next, d_sum, d_spacing, back));
        count_steps(1, time);
    }

    //! Continue \p out up to \p end, or until it has \p enough pieces.
    void extend(double end, piece_queue& out, size_t enough)
    {
        while (!d_queue.empty() && d_queue[0].what.time < end) {
            if (out.size() >= enough) {
                return;
            }
            const size_t steps = run(end, std::min(period() - d_steps, enough), out);
            count_steps(steps, out.horizon());
        }
        if (const double length = end - out.horizon(); length > 0) {
            out.ends.push(end);
            out.coefficients.append(d_sum.data(), Degree + 1);
            d_sum = later(d_sum, length);
        }
    }

    void shift(double items)
    {
        for (arrival& next : d_queue) {
            next.what.time -= items;
        }
        for (piece& held : d_held) {
            held.time -= items;
        }
    }

private:
    using shape = std::array<double, Degree + 1>;
    struct piece {
        double time = 0; //!< when it reaches its tap
        shape c{};
    };
    struct arrival {
        piece what;
        size_t tap;
    };

    static shape later(shape c, double by)
    {
        polynomial x{ Degree };
        std::copy(c.begin(), c.end(), x.c.begin());
        std::copy_n(x.shifted(by).c.begin(), Degree + 1, c.begin());
        return c;
    }

    //! The steps after which the sum is worked out afresh. A curve magnifies its
    //! rounding.
    size_t period() const
    {
        return Degree == 0 ? 16 * d_taps.size() + 256 : d_taps.size();
    }

    //! Update \p sum, write the next arrival to \p back, and return whether there is one.
    bool arrive(const arrival& next, shape& sum, double spacing, arrival* back)
    {
        piece& held = d_held[next.tap];
        const shape old = later(held.c, next.what.time - held.time);
        for (int k = 0; k <= Degree; k++) {
            sum[k] += d_taps[next.tap] * (next.what.c[k] - old[k]);
        }
        held = next.what;
        *back = { { next.what.time + spacing, next.what.c }, next.tap + 1 };
        return next.tap + 1 < d_taps.size();
    }

    //! Take at most \p most arrivals before \p end, and return how many.
    [[gnu::flatten]] size_t run(double end, size_t most, piece_queue& out)
    {
        double now = out.horizon();
        arrival* const tail = d_queue.room(most);
        double* ends = out.ends.room(most);
        double* shapes = out.coefficients.room(most * (Degree + 1));
        const arrival* front = d_queue.begin();
        arrival* back = tail;
        const double spacing = d_spacing;
        shape sum = d_sum;
        size_t steps = 0;
        size_t made = 0;
        for (; steps < most && front + steps != back && front[steps].what.time < end;
             steps++) {
            const arrival next = front[steps];
            ends[made] = next.what.time;
            std::copy(sum.begin(), sum.end(), shapes + made * (Degree + 1));
            made += next.what.time > now ? 1 : 0;
            const double time =
                std::max(next.what.time, now); // a first sample may be early
            sum = later(sum, time - now);
            now = time;
            back += arrive(next, sum, spacing, back) ? 1 : 0;
        }
        d_sum = sum;
        d_queue.commit(back - tail);
        d_queue.drop(steps);
        out.ends.commit(made);
        out.coefficients.commit(made * (Degree + 1));
        return steps;
    }

    //! Keep rounding from adding up, and make silence exactly 0.
    void count_steps(size_t steps, double now)
    {
        d_steps += steps;
        if (d_steps < period() && !d_queue.empty()) {
            return;
        }
        shape sum{};
        for (size_t tap = 0; tap < d_taps.size(); tap++) {
            const shape term = later(d_held[tap].c, now - d_held[tap].time);
            for (int k = 0; k <= Degree; k++) {
                sum[k] += d_taps[tap] * term[k];
            }
        }
        d_sum = sum;
        d_steps = 0;
    }

    std::vector<double> d_taps;
    std::vector<piece> d_held; //!< the piece at each tap
    fifo<arrival> d_queue;
    shape d_sum{};        //!< the output, from its horizon on
    double d_spacing = 1; //!< in sample periods
    size_t d_steps = 0;   //!< since the sum was worked out afresh
};

class fir_operation : public filter_operation
{
public:
    fir_operation(const std::vector<double>& taps, double spacing)
        : d_taps(taps), d_seconds(spacing), d_line(tapped_line<0>(taps))
    {
    }

    void shift(double items) override
    {
        filter_operation::shift(items);
        std::visit([=](auto& line) { line.shift(items); }, d_line);
    }

private:
    static constexpr int cubic = 3;

    int prepare(int degree) override
    {
        if (degree > cubic) {
            throw std::logic_error("an FIR filter takes pieces up to cubics");
        }
        if (degree > 0) {
            d_line.emplace<tapped_line<cubic>>(d_taps);
        }
        return degree > 0 ? cubic : 0;
    }

    void restart(double samp_rate) override
    {
        const double spacing = d_where.snap(d_seconds * samp_rate);
        std::visit([=](auto& line) { line.restart(spacing); }, d_line);
    }

    void turn(double time, const polynomial& x, double already) override
    {
        const size_t waiting =
            std::visit([](const auto& line) { return line.waiting(); }, d_line);
        if (d_where.streaming && waiting >= longest_fir_memory) {
            d_where.report(
                severity::error,
                "memory",
                "the taps span more than " + std::to_string(longest_fir_memory) +
                    " pulses, so the filter begins again from rest; lower the "
                    "spacing (" +
                    show(d_seconds) + " seconds) or raise the input's threshold");
            restart(d_samp_rate);
        }
        std::visit([&](auto& line) { line.enter(time - already, x); }, d_line);
    }

    void extend(double end, piece_queue& out) override
    {
        std::visit([&](auto& line) { line.extend(end, out, pieces_per_turn); }, d_line);
    }

    const std::vector<double> d_taps;
    const double d_seconds;
    std::variant<tapped_line<0>, tapped_line<cubic>> d_line;
};

} // namespace

std::unique_ptr<operation> make_fir(const std::vector<double>& taps, double spacing)
{
    require_numbers("taps", taps);
    return std::make_unique<fir_operation>(taps, require_positive("spacing", spacing));
}

} // namespace gr::ifc::kernel
