# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_iir"
label: "IFC IIR Filter"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "sos", "label": "Sections", "dtype": "raw", "default": "[[0.1, 0, 0, 1, -0.9, 0]]"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "iq", "label": "I and Q", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
asserts: ["${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.iir(${sos}, \"${method}\", (${threshold}) or None, ${iq})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_sos(${sos}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/iir.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::iir::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::iir::make(${cpp.reals(sos)}, \"${method}\", ${cpp.optional(threshold)}, ${iq.lower()});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"sos\", ${cpp.reals(sos)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "An IIR filter of second-order sections, as scipy.signal.sosfilt.\nAn unstable filter is refused.\n\nSections: a row of b0, b1, b2, a0, a1, a2 for each section, as SciPy's output=\"sos\" gives, for the input's sample rate.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold.\nI and Q: takes and gives I and Q, not one signal."
file_format: 1
