# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_pdu_to_pulses"
label: "IFC PDU to Pulses"
category: "[IFC]/Sources"
flags: ["python", "cpp"]
parameters:
- {"id": "max_pulses", "label": "Max Pulses Waiting", "category": "Advanced", "dtype": "int", "default": "2**24", "hide": "part"}
inputs:
- {"domain": "message", "id": "pdus"}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ max_pulses >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.pdu_to_pulses(${max_pulses})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/pdu.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::pdu_to_pulses::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::pdu_to_pulses::make(${cpp.whole(max_pulses)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Makes a pulse stream of the PDUs from IFC Pulses to PDU. The stream stands still while none come, and has a gap where some are missing. A malformed PDU is reported and dropped.\n\nMax Pulses Waiting: messages cannot slow their sender, so PDUs are dropped while this many pulses wait for room in the output. Throttle a source that has no pace of its own."
file_format: 1
