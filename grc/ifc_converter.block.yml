# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_converter"
label: "IFC Converter"
category: "[IFC]/Converters"
flags: ["python", "cpp"]
parameters:
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
inputs:
- {"domain": "stream", "dtype": "byte"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.converter((${threshold}) or None, \"${method}\")"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/converter.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::converter::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::converter::make(${cpp.optional(threshold)}, \"${method}\");"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The same signal at another threshold, or as a steady train.\nA larger threshold makes fewer pulses. A smaller one cannot bring back lost detail.\n\nThreshold: the area of one output pulse. With none, the output is steady, also for sparse inputs.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter."
file_format: 1
