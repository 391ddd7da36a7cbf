# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_throttle"
label: "IFC Throttle"
category: "[IFC]/Sources"
flags: ["throttle", "python", "cpp"]
parameters:
- {"id": "type", "label": "Type", "dtype": "enum", "default": "byte", "options": ["byte", "float", "complex"], "option_labels": ["Pulses", "Float", "Complex"], "option_attributes": {"size": [1, 4, 8]}, "hide": "part"}
- {"id": "samp_rate", "label": "Sample Rate (Hz)", "dtype": "real", "default": "samp_rate"}
inputs:
- {"domain": "stream", "dtype": "${ type }"}
outputs:
- {"domain": "stream", "dtype": "${ type }"}
asserts: ["${ samp_rate > 0 }"]
templates:
  imports: "from gnuradio import ifc\nfrom gnuradio import blocks"
  make: "blocks.throttle(${type.size}, ${samp_rate})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_sample_rate(${samp_rate}))"]
cpp_templates:
  includes: ["#include <gnuradio/blocks/throttle.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::blocks::throttle::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::blocks::throttle::make(${type.size}, ${cpp.real(samp_rate)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_sample_rate(${cpp.real(samp_rate)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Sets the pace of a flowgraph that has no radio or sound card. It passes pulses or samples unchanged.\n\nIt is GNU Radio's own throttle. Companion has two blocks for that: early releases of 3.10 lack one, and later ones call the other deprecated. A flowgraph with this block opens cleanly in all of them."
file_format: 1
