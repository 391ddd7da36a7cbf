# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_constant_source"
label: "IFC Constant Source"
category: "[IFC]/Sources"
flags: ["python", "cpp"]
parameters:
- {"id": "samp_rate", "label": "Sample Rate (Hz)", "dtype": "real", "default": "samp_rate"}
- {"id": "threshold", "label": "Threshold (V·s, 0 = steady)", "dtype": "real", "default": "0"}
- {"id": "value", "label": "Value (V)", "dtype": "real", "default": "1"}
- {"id": "clock", "label": "Timestamp Clock (s, 0 = exact)", "dtype": "real", "default": "0", "category": "Advanced", "hide": "part"}
- {"id": "max_interval", "label": "Max Interval (s, 0 = 2048 samples)", "dtype": "real", "default": "0", "category": "Advanced", "hide": "part"}
- {"id": "pulses_per_tag", "label": "Pulses per Tag", "category": "Advanced", "dtype": "int", "default": "2048", "hide": "part"}
- {"id": "leak", "label": "Leak (1/s)", "dtype": "real", "default": "0", "hide": "${ 'none' if leak else 'part' }"}
- {"id": "refractory", "label": "Refractory Period (s)", "dtype": "real", "default": "0", "hide": "${ 'none' if refractory else 'part' }"}
- {"id": "bias", "label": "Bias (V)", "dtype": "real", "default": "0", "hide": "${ 'none' if bias else 'part' }"}
- {"id": "negative_threshold", "label": "Negative Threshold (V·s)", "dtype": "real", "default": "0", "hide": "${ 'none' if negative_threshold else 'part' }"}
- {"id": "initial", "label": "Initial Value (V·s)", "dtype": "real", "default": "0", "hide": "${ 'none' if initial else 'part' }"}
- {"id": "model", "label": "Model", "dtype": "enum", "default": "ifc", "hide": "${ 'all' if not threshold else 'part' if model == 'ifc' else 'none' }", "options": ["ifc", "asdm", "delta"]}
inputs:
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ pulses_per_tag >= 1 }", "${ threshold >= 0 }", "${ leak >= 0 }", "${ refractory >= 0 }", "${ clock >= 0 }", "${ max_interval >= 0 }", "${ negative_threshold >= 0 }", "${ samp_rate > 0 }", "${ threshold > 0 or leak == refractory == bias == 0 }", "${ not threshold or model != 'asdm' or bias != 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.constant_source(samp_rate=${samp_rate}, threshold=(${threshold}) or None, leak=${leak}, refractory=${refractory}, clock=${clock}, max_interval=(${max_interval}) or None, bias=${bias}, negative_threshold=${negative_threshold}, initial=${initial}, model=\"${model}\" if (${threshold}) else None, value=${value}, pulses_per_tag=${pulses_per_tag})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_value(${value}))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/constant_source.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::constant_source::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::kernel::train_params ${id}_params;\n${id}_params.samp_rate = ${cpp.real(samp_rate)};\n${id}_params.threshold = ${cpp.real(threshold)};\n${id}_params.leak = ${cpp.real(leak)};\n${id}_params.refractory = ${cpp.real(refractory)};\n${id}_params.clock = ${cpp.real(clock)};\n${id}_params.bias = ${cpp.real(bias)};\n${id}_params.negative_threshold = ${cpp.real(negative_threshold)};\n${id}_params.initial = ${cpp.real(initial)};\n${id}_params.model = ${cpp.real(threshold)} != 0 ? gr::ifc::kernel::models::${model} : 0;\nthis->${id} = gr::ifc::constant_source::from_params(gr::ifc::kernel::with_max_interval(${id}_params, ${cpp.optional(max_interval)}), ${cpp.real(value)}, ${cpp.whole(pulses_per_tag)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_value(${cpp.real(value)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The endless pulse stream of a constant. With a Value of 1 it is the reference train, the identity of multiplication. Put an IFC Throttle after it if nothing else sets the pace.\n\nValue: may change while running.\nThe other parameters are those of IFC Encoder.\n\nLeak: the integrator's decay rate.\nRefractory Period: how long the input is ignored after a pulse.\nBias: a level that is added to the signal, and that readers take off again.\nNegative Threshold: the size of the area that makes a negative pulse; 0 for the threshold.\nInitial Value: the integrator's value at the start, and after a gap.\nModel: ifc integrates and fires, asdm also turns its bias over at each pulse, and delta fires when the signal has moved by a threshold in volts."
file_format: 1
