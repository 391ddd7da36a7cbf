# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_burst_sink"
label: "IFC Bursts to PDU"
category: "[IFC]/Sinks"
flags: ["python", "cpp"]
parameters:
- {"id": "iq", "label": "Signal", "dtype": "enum", "default": "True", "options": ["False", "True"], "option_labels": ["Real", "I and Q"]}
- {"id": "max_samples", "label": "Max Samples", "dtype": "int", "default": "2**22", "hide": "part"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
outputs:
- {"domain": "message", "id": "pdus", "optional": true}
asserts: ["${ max_samples >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.burst_sink(${iq}, ${max_samples})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/burst_sink.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::burst_sink::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::burst_sink::make(${iq.lower()}, ${cpp.whole(max_samples)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Sends each burst of a gated train as a PDU of samples, for PDU to Tagged Stream and stock decoders. Its metadata has time in seconds, offset in items, samp_rate, complete, and the radio's rx_time and rx_freq.\n\nMax Samples: a longer burst is sent in several PDUs."
file_format: 1
