# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_probe"
label: "IFC Probe"
category: "[IFC]/Sinks"
flags: ["python", "cpp"]
parameters:
- {"id": "interval", "label": "Interval (s)", "dtype": "real", "default": "1.0"}
inputs:
- {"domain": "stream", "dtype": "byte"}
outputs:
- {"domain": "message", "id": "stats", "optional": true}
asserts: ["${ interval > 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.probe(${interval})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/probe.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::probe::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::probe::make(${cpp.real(interval)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Measures a pulse stream. Read it with a Function Probe, whose Function Name is pulse_rate, pulses, items, saturations, gaps or threshold. After each interval, the stats port sends a dictionary of all six.\n\nInterval: the time over which the pulse rate is measured, by the stream's own clock."
file_format: 1
