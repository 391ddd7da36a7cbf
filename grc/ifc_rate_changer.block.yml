# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_rate_changer"
label: "IFC Rate Changer"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "interpolation", "label": "Interpolation", "dtype": "int", "default": "1"}
- {"id": "decimation", "label": "Decimation", "dtype": "int", "default": "1"}
inputs:
- {"domain": "stream", "dtype": "byte"}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ interpolation >= 1 }", "${ decimation >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.rate_changer(${interpolation}, ${decimation})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/rate_changer.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::rate_changer::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::rate_changer::make(${cpp.whole(interpolation)}, ${cpp.whole(decimation)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The same pulses, at the same times in seconds, on a slower or faster stream. It filters nothing and fires nothing, so use it to join streams of different rates, or to choose a reconstructor's rate. To have fewer pulses, decimate in an IFC FIR Filter or an IFC Channel Filter.\n\nInterpolation: multiplies the rate of the items.\nDecimation: divides it."
file_format: 1
