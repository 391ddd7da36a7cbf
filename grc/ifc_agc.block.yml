# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_agc"
label: "IFC AGC"
category: "[IFC]/Receivers"
flags: ["python", "cpp"]
parameters:
- {"id": "rate", "label": "Rate", "dtype": "real", "default": "0.0001"}
- {"id": "reference", "label": "Reference (V)", "dtype": "real", "default": "1.0"}
- {"id": "gain", "label": "Gain", "dtype": "real", "default": "1.0"}
- {"id": "max_gain", "label": "Max Gain", "dtype": "real", "default": "65536.0"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "iq", "label": "I and Q", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
asserts: ["${ rate >= 0 }", "${ reference > 0 }", "${ gain >= 0 }", "${ max_gain >= 0 }", "${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.agc(${rate}, ${reference}, ${gain}, ${max_gain}, \"${method}\", (${threshold}) or None, ${iq})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_rate(${rate}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_reference(${reference}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_gain(${gain}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_max_gain(${max_gain}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/agc.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::agc::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::agc::make(${cpp.real(rate)}, ${cpp.real(reference)}, ${cpp.real(gain)}, ${cpp.real(max_gain)}, \"${method}\", ${cpp.optional(threshold)}, ${iq.lower()});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"rate\", ${cpp.real(rate)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"reference\", ${cpp.real(reference)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"gain\", ${cpp.real(gain)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"max_gain\", ${cpp.real(max_gain)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Automatic gain control, as GNU Radio's agc.\nI and Q share one gain, which stands still in a pause.\n\nRate: how far the gain moves in a sample, for each volt that the output is off.\nReference: the mean size of the output that it aims for.\nGain: where the gain begins, or goes on from once this is changed.\nMax Gain: the highest gain; 0 for no limit.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, the output is steady, also for sparse inputs.\nI and Q: takes and gives I and Q, not one signal."
file_format: 1
