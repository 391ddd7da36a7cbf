// SPDX-License-Identifier: GPL-3.0-or-later
// The table of operators. After a change, run scripts/generate.
#include <gnuradio/ifc/kernel/composition.h>
#include <gnuradio/ifc/kernel/formula.h>
#include <gnuradio/ifc/kernel/mixing.h>
#include <gnuradio/ifc/kernel/operators.h>
#include <gnuradio/ifc/kernel/unary.h>

namespace gr::ifc::kernel {

namespace {

std::shared_ptr<setting> setting_of(const values& v, const std::string& name)
{
    return std::make_shared<setting>(name, v.at(name).number());
}

//! For an operator whose result is steady unless there is a threshold.
double grid_of(const values& v, const time_frame& frame)
{
    if (!frame.grid && !v.at("threshold").optional()) {
        throw std::invalid_argument("a steady train holds samples, and this train has no "
                                    "samp_rate; give it one, or give a threshold");
    }
    return frame.grid.value_or(0);
}

//! One of make() or, with the flag "iq", one for each rail.
template <class Make>
std::unique_ptr<operation> on_each_rail(const values& v, Make make)
{
    if (!v.at("iq").flag()) {
        return make();
    }
    composition graph(2);
    const composition::wires rails{ graph.add(make(), { 0 })[0],
                                    graph.add(make(), { 1 })[0] };
    return std::move(graph).compose(rails);
}

// clang-format off
std::vector<operator_row> operator_table()
{
    constexpr bool adjustable = true;
    constexpr std::nullopt_t needed = std::nullopt;
    const value none;

    const port_list one{ { "" } };
    const port_list a_and_b{ { "a", "b" } };
    const port_list i_and_q{ { "I", "Q" } };
    const port_list either{ { "" }, "2 if iq else 1" };
    const char* const arithmetic = "Arithmetic";
    const char* const filters = "Filters and Integrals";
    const char* const receivers = "Receivers";

    const argument method{ "method", takes::text, "", "auto", "how the inputs are read" };
    const argument threshold{ "threshold", takes::optional, "V·s", none,
        "the area of one output pulse. With none, a steady first input gives a steady output, "
        "and a sparse one its own threshold", adjustable };
    const argument or_steady{ "threshold", takes::optional, "V·s", none,
        "the area of one output pulse. With none, the output is steady, also for sparse inputs",
        adjustable };
    const argument limit{ "limit", takes::number, "V", default_limit,
        "where a quotient would be larger, as it is when the divisor is silent, it saturates at "
        "this amplitude, and that is reported", adjustable, "", "limit > 0" };
    const argument decimation{ "decimation", takes::whole, "", 1,
        "keeps one sample in so many, and divides the sample rate", false, "", "decimation >= 1" };
    const argument iq{ "iq", takes::flag, "", false, "takes and gives I and Q, not one signal" };
    const char* const low_pass = "firdes.low_pass(1, samp_rate, samp_rate / 10, samp_rate / 10)";

    return {
    { "adder", "=add", "Adder", arithmetic, { { "" }, "num_inputs" }, one,
      { { "num_inputs", takes::whole, "", 2, "2 or more", false, "", "num_inputs >= 2" },
        method, threshold },
      [](auto& v, auto&) { return make_sum(v.at("num_inputs").whole()); },
      "The sum of its inputs." },

    { "subtractor", "=subtract", "Subtractor", arithmetic, a_and_b, one, { method, threshold },
      [](auto&, auto&) { return make_difference(); },
      "The first input less the second." },

    { "multiplier", "=multiply", "Multiplier", arithmetic, a_and_b, one, { method, threshold },
      [](auto&, auto&) { return make_product(); },
      "The product of two inputs." },

    { "divider", "=divide", "Divider", arithmetic, a_and_b, one, { method, threshold, limit },
      [](auto& v, auto& frame) { return make_quotient(v.at("limit").number(), frame.sample_period); },
      "The first input over the second." },

    { "inverter", "=inverse", "Inverter", arithmetic, one, one, { method, threshold, limit },
      [](auto& v, auto& frame) { return make_inverse(1, v.at("limit").number(), frame.sample_period); },
      "1 over its input.\nFor the negative, use the negator." },

    { "absolute", "=abs", "Absolute", arithmetic, one, one, { method, threshold },
      [](auto&, auto&) { return make_absolute(); },
      "The absolute value of its input: a full-wave rectifier." },

    { "multiply_const", "=scale", "Multiply Const", arithmetic, one, one,
      { { "k", takes::number, "", needed, "the factor", adjustable, "1" }, method, threshold },
      [](auto& v, auto&) { return make_affine(setting_of(v, "k"), nullptr); },
      "Its input times a constant." },

    { "add_const", "=offset", "Add Const", arithmetic, one, one,
      { { "k", takes::number, "V", needed, "the constant", adjustable, "0" }, method, threshold },
      [](auto& v, auto&) { return make_affine(nullptr, setting_of(v, "k")); },
      "Its input plus a constant, in silence too." },

    { "weighted_adder", "=weighted_sum", "Weighted Adder", arithmetic,
      { { "" }, "max(len(weights), 1)" }, one,
      { { "weights", takes::reals, "", needed, "one for each input", adjustable, "[0.5, 0.5]",
          "len(weights) >= 1" }, method, threshold },
      [](auto& v, auto&) { return make_weighted_sum(v.at("weights").reals()); },
      "The sum of its inputs, each times its weight.\n"
      "It fires once, so on sparse trains it loses less than separate products and a sum." },

    { "formula", "=formula", "Formula", arithmetic, { { "" }, "max(len(inputs), 1)" }, one,
      { { "text", takes::text, "", needed, "the formula", false, "a * b" },
        { "inputs", takes::names, "", needed, "a name for each input, in the order of the ports",
          false, "[\"a\", \"b\"]", "len(inputs) >= 1" },
        { "constants", takes::constants, "", value::number_map(), "numbers, by name", adjustable },
        method, threshold, limit },
      [](auto& v, auto& frame) {
          return make_formula(
              parse_formula({ v.at("text").text() }, v.at("inputs").names(), v.at("constants").constants()),
              { v.at("limit").number(), frame.sample_period, std::nullopt });
      },
      "A formula of its inputs, such as sqrt(i*i + q*q) > level, fired once.\n"
      "It has + - * / **, the comparisons < <= > >= that give 0 or 1, pi, and abs, sign, sqrt, exp, "
      "log, log10, sin, cos, atan2, min, max, clip and where." },

    { "converter", "convert", "Converter", "Converters", one, one, { or_steady, method },
      [](auto& v, auto& frame) { return make_steady(grid_of(v, frame)); },
      "The same signal at another threshold, or as a steady train.\n"
      "A larger threshold makes fewer pulses. A smaller one cannot bring back lost detail." },

    { "complex_multiplier", "complex_multiply", "Complex Multiplier", arithmetic,
      { { "a I", "a Q", "b I", "b Q" } }, i_and_q,
      { { "conjugate", takes::flag, "", false, "multiplies by the conjugate of b. With an "
          "oscillator as b, that moves its frequency to 0 Hz" }, method, threshold },
      [](auto& v, auto&) { return make_complex_product(v.at("conjugate").flag()); },
      "The product of two complex signals." },

    { "magnitude_squared", "abs_squared", "Magnitude Squared", arithmetic, i_and_q, one,
      { method, threshold },
      [](auto&, auto&) { return make_magnitude_squared(); },
      "I² + Q²: the power of a complex signal." },

    { "magnitude", "=abs", "Magnitude", arithmetic, i_and_q, one, { method, threshold },
      [](auto&, auto&) { return make_magnitude(); },
      "The square root of I² + Q²: the envelope of a complex signal, which demodulates AM." },

    { "phase", "angle", "Phase", arithmetic, i_and_q, one, { method, or_steady },
      [](auto& v, auto& frame) { return make_phase(grid_of(v, frame)); },
      "The phase of a complex signal, atan2(Q, I), from −π to π.\n"
      "Silence has the phase 0. A threshold is in radian-seconds here." },

    { "fir", "fir_filter", "FIR Filter", filters, one, one,
      { { "taps", takes::reals, "", needed, "real, as from firdes or SciPy, for a sample rate of "
          "1 / spacing", adjustable, low_pass, "len(taps) >= 1" },
        { "spacing", takes::optional, "s", none, "the time between taps, which need not be whole "
          "samples. With none, it is one sample of the input", adjustable },
        method, threshold, decimation },
      [](auto& v, auto& frame) {
          return make_decimating_fir(v.at("taps").reals(), v.at("spacing").optional(),
                                     v.at("decimation").whole(), frame.sample_period);
      },
      "An FIR filter: the sum of taps[k] * x(t - k * spacing).\n"
      "Like scipy.signal.lfilter, it begins from rest and ends with its input." },

    { "one_pole", "lowpass", "One-Pole Low-Pass", filters, one, one,
      { { "cutoff", takes::number, "Hz", needed, "where the response is 3 dB down", adjustable,
          "samp_rate / 100", "cutoff > 0" }, method, threshold },
      [](auto& v, auto&) { return make_one_pole(v.at("cutoff").number()); },
      "A one-pole low-pass, like an RC circuit.\n"
      "Its gain is 1 at DC, and falls by 20 dB a decade above the cutoff." },

    { "iir", "iir_filter", "IIR Filter", filters, either, either,
      { { "sos", takes::sections, "", needed, "a row of b0, b1, b2, a0, a1, a2 for each section, as "
          "SciPy's output=\"sos\" gives, for the input's sample rate", adjustable,
          "[[0.1, 0, 0, 1, -0.9, 0]]" }, method, threshold, iq },
      [](auto& v, auto&) { return on_each_rail(v, [&] { return make_iir(v.at("sos").reals()); }); },
      "An IIR filter of second-order sections, as scipy.signal.sosfilt.\n"
      "An unstable filter is refused." },

    { "channel_filter", "select_channel", "Channel Filter", filters, i_and_q, i_and_q,
      { { "taps", takes::complexes, "", needed, "for the input's sample rate: a real low-pass, or a "
          "complex band-pass that picks one sideband", adjustable, low_pass, "len(taps) >= 1" },
        { "frequency", takes::number, "Hz", needed, "of the channel, from the centre of the input's "
          "band. At a change, the phase runs on", adjustable, "0" },
        decimation, method, threshold },
      [](auto& v, auto&) {
          return make_channel_filter(v.at("taps").complexes(), setting_of(v, "frequency"),
                                     v.at("decimation").whole());
      },
      "One channel of a complex signal: moved to 0 Hz, filtered and decimated.\n"
      "The samples are those of GNU Radio's freq_xlating_fir_filter." },

    { "resampler", "resampler", "Resampler", filters, either, either,
      { { "interpolation", takes::whole, "", needed, "multiplies the sample rate", false, "1",
          "interpolation >= 1" },
        { "decimation", takes::whole, "", needed, "divides the sample rate", false, "1",
          "decimation >= 1" },
        { "taps", takes::reals, "", complex_list(), "a low-pass for interpolation times the input's "
          "rate, with a gain of interpolation. With none, it is designed", adjustable },
        { "fractional_bw", takes::number, "", 0.4, "the band that designed taps keep, as a share of "
          "the lower sample rate", false, "", "0 < fractional_bw < 0.5" },
        method, threshold, iq },
      [](auto& v, auto&) {
          return on_each_rail(v, [&] {
              return make_resampler(v.at("interpolation").whole(), v.at("decimation").whole(),
                                    v.at("taps").reals(), v.at("fractional_bw").number());
          });
      },
      "Changes the sample rate through a low-pass filter, as GNU Radio's rational_resampler.\n"
      "Like scipy.signal.upfirdn it begins from rest, so the signal comes out later by half the "
      "length of the taps." },

    { "dc_blocker", "dc_blocker", "DC Blocker", receivers, either, either,
      { { "length", takes::whole, "samples", 32, "of the moving averages. A longer one makes a "
          "narrower notch", false, "", "length >= 2" },
        { "long_form", takes::flag, "", true, "takes four averages for a flatter response, not two" },
        method, threshold, iq },
      [](auto& v, auto&) {
          return on_each_rail(
              v, [&] { return make_dc_blocker(v.at("length").whole(), v.at("long_form").flag()); });
      },
      "Takes DC out of a signal, as GNU Radio's dc_blocker.\n"
      "The signal comes out later by length - 1 samples, or by twice that in the long form." },

    { "fm_demodulator", "fm_demodulator", "FM Demodulator", receivers, i_and_q, one,
      { { "gain", takes::number, "", 1, "multiplies the radians. With samp_rate / (2π deviation), "
          "full deviation gives 1", adjustable }, method, or_steady },
      [](auto& v, auto&) { return make_fm_demodulator(v.at("gain").number()); },
      "The angle by which a complex signal turns in each sample, as GNU Radio's quadrature_demod." },

    { "agc", "agc", "AGC", receivers, either, either,
      { { "rate", takes::number, "", 1e-4, "how far the gain moves in a sample, for each volt that "
          "the output is off", adjustable, "", "rate >= 0" },
        { "reference", takes::number, "V", 1, "the mean size of the output that it aims for",
          adjustable, "", "reference > 0" },
        { "gain", takes::number, "", 1, "where the gain begins, or goes on from once this is changed",
          adjustable, "", "gain >= 0" },
        { "max_gain", takes::number, "", 65536, "the highest gain; 0 for no limit", adjustable, "",
          "max_gain >= 0" },
        method, or_steady, iq },
      [](auto& v, auto&) {
          return make_agc({ v.at("rate").number(), v.at("reference").number(), v.at("gain").number(),
                            v.at("max_gain").number() }, v.at("iq").flag());
      },
      "Automatic gain control, as GNU Radio's agc.\nI and Q share one gain, which stands "
      "still in a pause." },

    { "squelch", "squelch", "Squelch", receivers, either, either,
      { { "gate", takes::number, "dB", default_gate, "how far over the noise floor it opens",
          adjustable, "", "gate > 0" },
        { "pre_roll", takes::number, "s", gate_settings().pre_roll, "kept before each burst", false,
          "", "pre_roll >= 0" },
        { "hang", takes::number, "s", gate_settings().hang, "kept after it", adjustable, "",
          "hang >= 0" },
        { "gate_level", takes::optional, "V", none, "an RMS level at which it opens instead",
          adjustable },
        method, or_steady, iq },
      [](auto& v, auto&) {
          return make_squelch({ v.at("gate").number(), v.at("gate_level").optional(),
                                v.at("pre_roll").number(), v.at("hang").number() },
                              v.at("iq").flag());
      },
      "Makes a train pause while it holds only noise, as an encoder's gate does.\n"
      "Behind a channel filter it finds bursts that are too weak to stand out from the whole band." },
    };
}
// clang-format on

} // namespace

const std::vector<operator_row>& operators()
{
    static const std::vector<operator_row> rows = operator_table();
    return rows;
}

} // namespace gr::ifc::kernel
