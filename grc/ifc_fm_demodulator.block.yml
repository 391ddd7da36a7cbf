# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_fm_demodulator"
label: "IFC FM Demodulator"
category: "[IFC]/Receivers"
flags: ["python", "cpp"]
parameters:
- {"id": "gain", "label": "Gain", "dtype": "real", "default": "1.0"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
inputs:
- {"domain": "stream", "dtype": "byte", "label": "I"}
- {"domain": "stream", "dtype": "byte", "label": "Q"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.fm_demodulator(${gain}, \"${method}\", (${threshold}) or None)"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_gain(${gain}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/fm_demodulator.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::fm_demodulator::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::fm_demodulator::make(${cpp.real(gain)}, \"${method}\", ${cpp.optional(threshold)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"gain\", ${cpp.real(gain)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The angle by which a complex signal turns in each sample, as GNU Radio's quadrature_demod.\n\nGain: multiplies the radians. With samp_rate / (2π deviation), full deviation gives 1.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, the output is steady, also for sparse inputs."
file_format: 1
