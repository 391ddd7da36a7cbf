// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#include "operator_block.h"

#include <gnuradio/ifc/add_const.h>
#include <gnuradio/ifc/adder.h>
#include <gnuradio/ifc/agc.h>
#include <gnuradio/ifc/channel_filter.h>
#include <gnuradio/ifc/complex_multiplier.h>
#include <gnuradio/ifc/converter.h>
#include <gnuradio/ifc/dc_blocker.h>
#include <gnuradio/ifc/divider.h>
#include <gnuradio/ifc/fir.h>
#include <gnuradio/ifc/fm_demodulator.h>
#include <gnuradio/ifc/formula.h>
#include <gnuradio/ifc/iir.h>
#include <gnuradio/ifc/inverter.h>
#include <gnuradio/ifc/magnitude.h>
#include <gnuradio/ifc/magnitude_squared.h>
#include <gnuradio/ifc/multiplier.h>
#include <gnuradio/ifc/multiply_const.h>
#include <gnuradio/ifc/one_pole.h>
#include <gnuradio/ifc/phase.h>
#include <gnuradio/ifc/resampler.h>
#include <gnuradio/ifc/squelch.h>
#include <gnuradio/ifc/subtractor.h>
#include <gnuradio/ifc/weighted_adder.h>

namespace gr::ifc {

adder::sptr adder::make(int num_inputs, const std::string& method, std::optional<double> threshold)
{ return make_operator<adder>("adder", { { "num_inputs", num_inputs }, { "method", method }, { "threshold", threshold } }); }
subtractor::sptr subtractor::make(const std::string& method, std::optional<double> threshold)
{ return make_operator<subtractor>("subtractor", { { "method", method }, { "threshold", threshold } }); }
multiplier::sptr multiplier::make(const std::string& method, std::optional<double> threshold)
{ return make_operator<multiplier>("multiplier", { { "method", method }, { "threshold", threshold } }); }
divider::sptr divider::make(const std::string& method, std::optional<double> threshold, double limit)
{ return make_operator<divider>("divider", { { "method", method }, { "threshold", threshold }, { "limit", limit } }); }
inverter::sptr inverter::make(const std::string& method, std::optional<double> threshold, double limit)
{ return make_operator<inverter>("inverter", { { "method", method }, { "threshold", threshold }, { "limit", limit } }); }
multiply_const::sptr multiply_const::make(double k, const std::string& method, std::optional<double> threshold)
{ return make_operator<multiply_const>("multiply_const", { { "k", k }, { "method", method }, { "threshold", threshold } }); }
add_const::sptr add_const::make(double k, const std::string& method, std::optional<double> threshold)
{ return make_operator<add_const>("add_const", { { "k", k }, { "method", method }, { "threshold", threshold } }); }
weighted_adder::sptr weighted_adder::make(const std::vector<double>& weights, const std::string& method, std::optional<double> threshold)
{ return make_operator<weighted_adder>("weighted_adder", { { "weights", weights }, { "method", method }, { "threshold", threshold } }); }
formula::sptr formula::make(const std::string& text, const std::vector<std::string>& inputs, const std::map<std::string, double>& constants, const std::string& method, std::optional<double> threshold, double limit)
{ return make_operator<formula>("formula", { { "text", text }, { "inputs", inputs }, { "constants", constants }, { "method", method }, { "threshold", threshold }, { "limit", limit } }); }
converter::sptr converter::make(std::optional<double> threshold, const std::string& method)
{ return make_operator<converter>("converter", { { "threshold", threshold }, { "method", method } }); }
complex_multiplier::sptr complex_multiplier::make(bool conjugate, const std::string& method, std::optional<double> threshold)
{ return make_operator<complex_multiplier>("complex_multiplier", { { "conjugate", conjugate }, { "method", method }, { "threshold", threshold } }); }
magnitude_squared::sptr magnitude_squared::make(const std::string& method, std::optional<double> threshold)
{ return make_operator<magnitude_squared>("magnitude_squared", { { "method", method }, { "threshold", threshold } }); }
magnitude::sptr magnitude::make(const std::string& method, std::optional<double> threshold)
{ return make_operator<magnitude>("magnitude", { { "method", method }, { "threshold", threshold } }); }
phase::sptr phase::make(const std::string& method, std::optional<double> threshold)
{ return make_operator<phase>("phase", { { "method", method }, { "threshold", threshold } }); }
fir::sptr fir::make(const std::vector<double>& taps, std::optional<double> spacing, const std::string& method, std::optional<double> threshold, int decimation)
{ return make_operator<fir>("fir", { { "taps", taps }, { "spacing", spacing }, { "method", method }, { "threshold", threshold }, { "decimation", decimation } }); }
one_pole::sptr one_pole::make(double cutoff, const std::string& method, std::optional<double> threshold)
{ return make_operator<one_pole>("one_pole", { { "cutoff", cutoff }, { "method", method }, { "threshold", threshold } }); }
iir::sptr iir::make(const std::vector<double>& sos, const std::string& method, std::optional<double> threshold, bool iq)
{ return make_operator<iir>("iir", { { "sos", sos }, { "method", method }, { "threshold", threshold }, { "iq", iq } }); }
channel_filter::sptr channel_filter::make(const kernel::complex_list& taps, double frequency, int decimation, const std::string& method, std::optional<double> threshold)
{ return make_operator<channel_filter>("channel_filter", { { "taps", taps }, { "frequency", frequency }, { "decimation", decimation }, { "method", method }, { "threshold", threshold } }); }
resampler::sptr resampler::make(int interpolation, int decimation, const std::vector<double>& taps, double fractional_bw, const std::string& method, std::optional<double> threshold, bool iq)
{ return make_operator<resampler>("resampler", { { "interpolation", interpolation }, { "decimation", decimation }, { "taps", taps }, { "fractional_bw", fractional_bw }, { "method", method }, { "threshold", threshold }, { "iq", iq } }); }
dc_blocker::sptr dc_blocker::make(int length, bool long_form, const std::string& method, std::optional<double> threshold, bool iq)
{ return make_operator<dc_blocker>("dc_blocker", { { "length", length }, { "long_form", long_form }, { "method", method }, { "threshold", threshold }, { "iq", iq } }); }
fm_demodulator::sptr fm_demodulator::make(double gain, const std::string& method, std::optional<double> threshold)
{ return make_operator<fm_demodulator>("fm_demodulator", { { "gain", gain }, { "method", method }, { "threshold", threshold } }); }
agc::sptr agc::make(double rate, double reference, double gain, double max_gain, const std::string& method, std::optional<double> threshold, bool iq)
{ return make_operator<agc>("agc", { { "rate", rate }, { "reference", reference }, { "gain", gain }, { "max_gain", max_gain }, { "method", method }, { "threshold", threshold }, { "iq", iq } }); }
squelch::sptr squelch::make(double gate, double pre_roll, double hang, std::optional<double> gate_level, const std::string& method, std::optional<double> threshold, bool iq)
{ return make_operator<squelch>("squelch", { { "gate", gate }, { "pre_roll", pre_roll }, { "hang", hang }, { "gate_level", gate_level }, { "method", method }, { "threshold", threshold }, { "iq", iq } }); }

} // namespace gr::ifc
