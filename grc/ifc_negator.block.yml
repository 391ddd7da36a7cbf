# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_negator"
label: "IFC Negator"
category: "[IFC]/Arithmetic"
flags: ["python", "cpp"]
inputs:
- {"domain": "stream", "dtype": "byte"}
outputs:
- {"domain": "stream", "dtype": "byte"}
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.negator()"
cpp_templates:
  includes: ["#include <gnuradio/ifc/negator.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::negator::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::negator::make();"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Turns every pulse over. The times and the parameters stay as they are, so it is exact."
file_format: 1
