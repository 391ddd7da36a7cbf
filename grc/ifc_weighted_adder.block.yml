# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_weighted_adder"
label: "IFC Weighted Adder"
category: "[IFC]/Arithmetic"
flags: ["python", "cpp"]
parameters:
- {"id": "weights", "label": "Weights", "dtype": "real_vector", "default": "[0.5, 0.5]"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ max(len(weights), 1) }"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ len(weights) >= 1 }", "${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.weighted_adder(${weights}, \"${method}\", (${threshold}) or None)"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_weights(${weights}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/weighted_adder.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::weighted_adder::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::weighted_adder::make(${cpp.reals(weights)}, \"${method}\", ${cpp.optional(threshold)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"weights\", ${cpp.reals(weights)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The sum of its inputs, each times its weight.\nIt fires once, so on sparse trains it loses less than separate products and a sum.\n\nWeights: one for each input.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold."
file_format: 1
