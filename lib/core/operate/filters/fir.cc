// SPDX-License-Identifier: GPL-3.0-or-later
// The FIR filter, exact in continuous time.
//
// Each piece of the input reaches the taps one after another, a spacing apart. A piece
// that has reached one tap joins the back of a queue to wait for the next. All wait
// equally long, so the queue is always in order of time, and nothing has to be sorted or
// merged. An arrival changes one term of the sum: a pulse costs one step for each tap.
#include <gnuradio/ifc/kernel/filters.h>

#include "cell_line.h"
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
    tapped_line(const std::vector<double>& taps, double spacing)
        : d_taps(taps), d_held(taps.size()), d_spacing(spacing)
    {
    }

    size_t waiting() const { return d_queue.size(); }

    //! Take new \p taps at \p now, and keep what is on its way. False if that cannot be.
    bool retap(const std::vector<double>& taps, double spacing, double now)
    {
        if (taps.size() != d_taps.size() || spacing != d_spacing) {
            return false;
        }
        d_taps = taps;
        count_steps(period(), now);
        return true;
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
    shape d_sum{};      //!< the output, from its horizon on
    double d_spacing;   //!< in sample periods
    size_t d_steps = 0; //!< since the sum was worked out afresh
};

class fir_operation : public filter_operation
{
public:
    fir_operation(const std::vector<double>& taps,
                  std::optional<double> spacing,
                  double sample_period)
        : d_taps(taps),
          d_seconds(spacing),
          d_sample_period(sample_period),
          d_line(tapped_line<0>(taps, 1))
    {
    }

    void shift(double items) override
    {
        filter_operation::shift(items);
        d_now -= items;
        std::visit([=](auto& line) { line.shift(items); }, d_line);
    }

    void adopt(const operation& fresh) override
    {
        const auto& other = dynamic_cast<const fir_operation&>(fresh);
        d_taps = other.d_taps;
        d_seconds = other.d_seconds;
        if (!std::visit([&](auto& line) { return line.retap(d_taps, spacing(), d_now); },
                        d_line)) {
            restart(d_start);
            turn_again();
        }
    }

private:
    static constexpr int cubic = 3;

    //! In the kernel's periods.
    double spacing() const
    {
        return d_seconds ? d_where.snap(*d_seconds * d_start.params.samp_rate)
                         : d_sample_period;
    }

    int prepare(int degree) override
    {
        return d_degree = degree == 0 ? 0 : degree <= cubic ? cubic : max_degree;
    }

    void restart(const mark& m) override
    {
        if (d_sample_period > 0) {
            warn_of_spacing(
                d_seconds.value_or(0), m.params.samp_rate / d_sample_period, d_where);
        }
        if (const sample_grid grid =
                m.held ? sample_grid(m.params, m.time, d_where) : sample_grid();
            m.held && d_degree == 0 && cell_line::suits(d_taps.size(), spacing(), grid)) {
            d_line.emplace<cell_line>(d_taps, spacing(), grid);
        } else if (d_degree == 0) {
            d_line.emplace<tapped_line<0>>(d_taps, spacing());
        } else if (d_degree == cubic) {
            d_line.emplace<tapped_line<cubic>>(d_taps, spacing());
        } else {
            d_line.emplace<tapped_line<max_degree>>(d_taps, spacing());
        }
    }

    void turn(double time, const polynomial& x, double already) override
    {
        const size_t waiting =
            std::visit([](const auto& line) { return line.waiting(); }, d_line);
        if (d_where.streaming && waiting >= longest_fir_memory) {
            d_where.report(severity::error,
                           "memory",
                           "the taps span more than " +
                               std::to_string(longest_fir_memory) +
                               " pulses, so the filter begins again from rest; lower the "
                               "spacing (" +
                               show(spacing() / d_start.params.samp_rate) +
                               " seconds) or raise the input's threshold");
            restart(d_start);
        }
        std::visit([&](auto& line) { line.enter(time - already, x); }, d_line);
    }

    void extend(double end, piece_queue& out) override
    {
        std::visit([&](auto& line) { line.extend(end, out, pieces_per_turn); }, d_line);
        d_now = out.horizon();
    }

    size_t
    take_run(const piece_queue& x, size_t first, double until, piece_queue& out) override
    {
        cell_line* const line = std::get_if<cell_line>(&d_line);
        return line ? line->take_cells(x, first, until, out) : 0;
    }

    std::vector<double> d_taps;
    std::optional<double> d_seconds;
    const double d_sample_period;
    int d_degree = 0;
    double d_now = 0; //!< the output's horizon, for a tapped_line
    std::variant<tapped_line<0>, tapped_line<cubic>, tapped_line<max_degree>, cell_line>
        d_line;
};

} // namespace

void warn_of_spacing(double seconds, double samp_rate, const context& where)
{
    // No filter is designed for a rate of 1 Hz or less, on a stream that is so much
    // faster.
    if (seconds >= 1 && seconds == std::floor(seconds) && samp_rate >= 1000) {
        where.report(severity::warning,
                     "spacing",
                     "spacing is in seconds, so these taps are " +
                         show(seconds * samp_rate) + " samples apart; for " +
                         show(seconds) + " apart, give " +
                         (seconds == 1 ? "no spacing" : show(seconds) + " / samp_rate"));
    }
}

void warn_of_delay(double seconds, double samples, double samp_rate, const context& where)
{
    std::string doubt;
    if (seconds >= 1 && seconds == std::floor(seconds) && seconds * samp_rate >= 1e5) {
        doubt = "the delay is in seconds, so this one is " + show(seconds * samp_rate) +
                " samples; for " + show(seconds) +
                " of them, give samples=" + show(seconds);
    } else if (samples > 0 && samples < 0.01 && samples * samp_rate >= 1) {
        doubt = "this delay is " + show(samples) + " of one sample; for " +
                show(samples) + " s, give it as seconds";
    }
    if (!doubt.empty()) {
        where.report(severity::warning, "unit", doubt);
    }
}

std::unique_ptr<operation> make_fir(const std::vector<double>& taps,
                                    std::optional<double> spacing,
                                    double sample_period)
{
    require_numbers("taps", taps);
    if (spacing) {
        require_positive("spacing", *spacing);
    } else if (!(sample_period > 0)) {
        throw std::invalid_argument(
            "this train has no samp_rate, so the taps need a spacing, in seconds");
    }
    return std::make_unique<fir_operation>(taps, spacing, sample_period);
}

} // namespace gr::ifc::kernel
