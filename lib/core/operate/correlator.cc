// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ifc/kernel/correlator.h>
#include <gnuradio/ifc/kernel/operation.h>

#include <algorithm>
#include <cmath>

namespace gr::ifc::kernel {

namespace {
//! No stream lasts this many periods, and a few of them still fit an int64_t.
constexpr double longest_window = 0x1p60;
//! A last window of fewer periods than this comes only from rounding the length.
constexpr double window_sliver = 1e-3;
} // namespace

correlator::correlator(double window, reading how, const context& where, double start)
    : d_window(window), d_where(where), d_opened(start), d_now(start)
{
    for (size_t port = 0; port < inputs(); port++) {
        d_trains[port].origin = where.origin();
        d_trains[port].horizon = start;
        d_readers[port] = reader::make(how, where, start);
    }
    d_product.start = start;
}

void correlator::read_inputs()
{
    for (size_t port = 0; port < inputs(); port++) {
        pulse_queue& train = d_trains[port];
        d_readers[port]->read(train, d_passed);
        if (train.closed) {
            d_end = std::min(d_end, train.horizon);
        }
        if (port == 0) {
            d_marks.insert(d_marks.end(), d_passed.begin(), d_passed.end());
        }
        d_passed.clear();
        train.anchors.clear();
    }
    multiply_pieces(d_readers[0]->pieces(), d_readers[1]->pieces(), d_product);
}

void correlator::run(size_t backlog)
{
    if (d_closed) {
        return;
    }
    read_inputs();
    const double known = std::min(d_end, d_product.horizon());
    for (; !d_marks.empty() && d_marks.front().time - d_marks.front().onset < known;
         d_marks.pop_front()) {
        if (const mark& m = d_marks.front(); m.params.samp_rate != d_samp_rate) {
            if (!pass_windows(m.time - (started() ? 0 : m.onset), backlog)) {
                return;
            }
            adopt(m.params.samp_rate);
        }
    }
    if (!pass_windows(known, backlog)) {
        return;
    }
    if (known == d_end) {
        if (!d_where.streaming || (started() && d_end - d_opened > window_sliver)) {
            emit(d_end);
        }
        d_closed = true;
    }
    rebase();
}

bool correlator::pass_windows(double time, size_t backlog)
{
    while (edge() <= time) {
        if (d_results.size() >= backlog) {
            return false;
        }
        integrate(edge());
        emit(edge());
        move_edge(d_length);
    }
    integrate(time);
    return true;
}

void correlator::integrate(double until)
{
    // One running sum, in the order of the pieces, so that chunking cannot show in it.
    const double period = started() ? 1 / d_samp_rate : 0;
    double sum = d_sum;
    double now = d_now;
    size_t i = 0;
    while (now < until) {
        const double end = std::min(d_product.ends[i], until);
        const double area = d_product.degree == 0
                                ? d_product.coefficients[i] * (end - now)
                                : d_product.shape(i)
                                      .shifted(now - d_product.begin_of(i))
                                      .integral(end - now);
        sum += area * period;
        now = end;
        i += end == d_product.ends[i] ? 1 : 0;
    }
    d_product.drop(i);
    d_sum = sum;
    d_now = now;
}

void correlator::emit(double end)
{
    const int64_t item = d_where.streaming ? static_cast<int64_t>(std::ceil(end)) : 0;
    d_results.push_back({ d_sum, d_trains[0].origin + item });
    d_sum = 0;
    d_opened = end;
}

void correlator::adopt(double samp_rate)
{
    if (d_where.streaming && d_window * samp_rate < 1 - window_sliver) {
        d_where.report(severity::warning,
                       "window",
                       "window " + show(d_window) +
                           " s is shorter than a sample period, so using " +
                           show(1 / samp_rate) + " s; give at least that");
    }
    const double length = std::clamp(d_window * samp_rate, 1.0, longest_window);
    if (started() && std::isfinite(d_window)) {
        // What is left of the open window lasts as many seconds at the new rate.
        const double whole = std::floor(d_now);
        const int64_t item = d_trains[0].origin + static_cast<int64_t>(whole);
        const double left =
            static_cast<double>(d_edge_item - item) + (d_edge_fraction - (d_now - whole));
        d_edge_item = item;
        d_edge_fraction = d_now - whole;
        move_edge(left / d_length * length);
    } else {
        move_edge(length);
    }
    d_length = length;
    d_samp_rate = samp_rate;
}

void correlator::move_edge(double periods)
{
    const double whole = std::floor(periods);
    d_edge_fraction += periods - whole;
    const double carry = std::floor(d_edge_fraction);
    d_edge_fraction -= carry;
    d_edge_item += static_cast<int64_t>(whole) + static_cast<int64_t>(carry);
}

double correlator::edge() const
{
    if (!started() || !std::isfinite(d_window)) {
        return infinity;
    }
    return static_cast<double>(d_edge_item - d_trains[0].origin) +
           d_where.snap(d_edge_fraction);
}

void correlator::rebase()
{
    const double items = d_where.rebase(d_now);
    if (items == 0) {
        return;
    }
    for (size_t port = 0; port < inputs(); port++) {
        d_trains[port].shift(items);
        d_readers[port]->shift(items);
    }
    d_product.shift(items);
    for (mark& m : d_marks) {
        m.time -= items;
    }
    d_opened -= items;
    d_now -= items;
    d_end -= items;
}

double correlator::hold_back(const train_params& params) const
{
    return d_readers[0]->hold_back(params) + 1;
}

} // namespace gr::ifc::kernel
