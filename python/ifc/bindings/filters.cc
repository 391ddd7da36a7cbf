// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"
#include "numbers.h"

#include <gnuradio/ifc/channel_filter.h>
#include <gnuradio/ifc/delay_line.h>
#include <gnuradio/ifc/fir.h>
#include <gnuradio/ifc/one_pole.h>
#include <gnuradio/ifc/rate_changer.h>
#include <gnuradio/ifc/weighted_adder.h>

namespace gr::ifc::bindings {
namespace {

using namespace py::literals;

fir::sptr make_fir_block(const number_list& taps,
                         double spacing,
                         const std::string& method,
                         std::optional<double> threshold,
                         int decimation)
{
    return fir::make(real_list("taps", taps), spacing, method, threshold, decimation);
}

channel_filter::sptr make_channel_block(const number_list& taps,
                                        double frequency,
                                        int decimation,
                                        const std::string& method,
                                        std::optional<double> threshold)
{
    return channel_filter::make(
        real_list("taps", taps), frequency, decimation, method, threshold);
}

weighted_adder::sptr make_weighted_block(const number_list& weights,
                                         const std::string& method,
                                         std::optional<double> threshold)
{
    return weighted_adder::make(real_list("weights", weights), method, threshold);
}

//! The help of a constructor that takes its \p own arguments, and then the usual two.
std::string filter_help(const std::string& own, const std::string& later = "")
{
    return "Args:\n" + own +
           "    method: how the input is read, as for ifc.add.\n"
           "    threshold: of the output, in volt-seconds; None for the first "
           "input's.\n" +
           later;
}

template <class Block, class Make, class... Arguments>
auto bind_filter(py::module_& m,
                 Make make,
                 const char* name,
                 const char* summary,
                 const std::string& about_own,
                 const Arguments&... own)
{
    return block_class<Block>(m, name, summary)
        .def(py::init(make),
             own...,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             filter_help(about_own).c_str());
}

void bind_filters(py::module_& m)
{
    block_class<delay_line>(m, "delay_line", "The same pulses, later.")
        .def(py::init(&delay_line::make),
             "seconds"_a,
             "seconds is the delay: 0 or more, fractions of a sample included.")
        .def("delay", &delay_line::delay)
        .def("set_delay", &delay_line::set_delay, "seconds"_a);
    bind_filter<weighted_adder>(m,
                                &make_weighted_block,
                                "weighted_adder",
                                "The sum of pulse streams, each times its weight.",
                                "    weights: one for each input.\n",
                                "weights"_a);
    block_class<rate_changer>(
        m, "rate_changer", "The same pulses, on a slower or faster stream.")
        .def(py::init(&rate_changer::make),
             "interpolation"_a = 1,
             "decimation"_a = 1,
             "The rate of the items is multiplied by interpolation / decimation.");
    const std::string decimation =
        "    decimation: the input's items for each of the output's.\n";
    block_class<fir>(m, "fir", "An FIR filter: the sum of taps[k] * x(t - k * spacing).")
        .def(py::init(&make_fir_block),
             "taps"_a,
             "spacing"_a,
             "method"_a = "auto",
             "threshold"_a = py::none(),
             "decimation"_a = 1,
             filter_help("    taps: real, designed for a sample rate of 1 / spacing.\n"
                         "    spacing: the time between taps, in seconds.\n",
                         decimation)
                 .c_str());
    bind_filter<channel_filter>(
        m,
        &make_channel_block,
        "channel_filter",
        "Shifts, filters and decimates I and Q, as freq_xlating_fir_filter does.",
        "    taps: a real low-pass, designed for the input's sample rate.\n"
        "    frequency: of the channel, in Hz from the centre of the input's band.\n" +
            decimation,
        "taps"_a,
        "frequency"_a,
        "decimation"_a = 1)
        .def("frequency", &channel_filter::frequency, "The frequency, in Hz.")
        .def("set_frequency",
             &channel_filter::set_frequency,
             "frequency"_a,
             "Change the frequency, from any thread. The phase runs on.");
    bind_filter<one_pole>(m,
                          &one_pole::make,
                          "one_pole",
                          "A one-pole low-pass, like an RC circuit.",
                          "    cutoff: where the response is 3 dB down, in Hz.\n",
                          "cutoff"_a);
}

const submodule filters_module("filters", bind_filters);

} // namespace
} // namespace gr::ifc::bindings
