# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_subtractor"
label: "IFC Subtractor"
category: "[IFC]/Arithmetic"
flags: ["python", "cpp"]
parameters:
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
inputs:
- {"domain": "stream", "dtype": "byte", "label": "a"}
- {"domain": "stream", "dtype": "byte", "label": "b"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.subtractor(\"${method}\", (${threshold}) or None)"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/subtractor.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::subtractor::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::subtractor::make(\"${method}\", ${cpp.optional(threshold)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The first input less the second.\n\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold."
file_format: 1
