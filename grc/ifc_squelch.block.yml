# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_squelch"
label: "IFC Squelch"
category: "[IFC]/Receivers"
flags: ["python", "cpp"]
parameters:
- {"id": "gate", "label": "Gate (dB)", "dtype": "real", "default": "6.0"}
- {"id": "pre_roll", "label": "Pre Roll (s)", "dtype": "real", "default": "0.001"}
- {"id": "hang", "label": "Hang (s)", "dtype": "real", "default": "0.01"}
- {"id": "gate_level", "label": "Gate Level (V, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if gate_level else 'part' }"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "iq", "label": "I and Q", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
asserts: ["${ gate > 0 }", "${ pre_roll >= 0 }", "${ hang >= 0 }", "${ gate_level >= 0 }", "${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.squelch(${gate}, ${pre_roll}, ${hang}, (${gate_level}) or None, \"${method}\", (${threshold}) or None, ${iq})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_gate(${gate}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_hang(${hang}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_gate_level((${gate_level}) or None))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/squelch.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::squelch::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::squelch::make(${cpp.real(gate)}, ${cpp.real(pre_roll)}, ${cpp.real(hang)}, ${cpp.optional(gate_level)}, \"${method}\", ${cpp.optional(threshold)}, ${iq.lower()});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"gate\", ${cpp.real(gate)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"hang\", ${cpp.real(hang)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"gate_level\", ${cpp.optional(gate_level)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Makes a train pause while it holds only noise, as an encoder's gate does.\nBehind a channel filter it finds bursts that are too weak to stand out from the whole band.\n\nGate: how far over the noise floor it opens.\nPre Roll: kept before each burst.\nHang: kept after it.\nGate Level: an RMS level at which it opens instead.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, the output is steady, also for sparse inputs.\nI and Q: takes and gives I and Q, not one signal."
file_format: 1
