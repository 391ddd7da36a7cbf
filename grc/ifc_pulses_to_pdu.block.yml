# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_pulses_to_pdu"
label: "IFC Pulses to PDU"
category: "[IFC]/Sinks"
flags: ["python", "cpp"]
inputs:
- {"domain": "stream", "dtype": "byte"}
outputs:
- {"domain": "message", "id": "pdus"}
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.pulses_to_pdu()"
cpp_templates:
  includes: ["#include <gnuradio/ifc/pdu.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::pulses_to_pdu::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::pulses_to_pdu::make();"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Sends a pulse stream as PDUs: one for each pulse tag, and empty ones for silence. IFC PDU to Pulses restores the stream exactly.\n\nA PDU's vector holds the pulse times as float64, in items after \"offset\". Its metadata holds the polarities, the train's parameters, and \"items\", the time until the next PDU."
file_format: 1
