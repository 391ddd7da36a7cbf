# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_joint_reconstructor"
label: "IFC Joint Reconstructor"
category: "[IFC]/Converters"
flags: ["python", "cpp"]
parameters:
- {"id": "num_inputs", "label": "Num Inputs", "dtype": "int", "default": "2", "hide": "part"}
- {"id": "bandwidth", "label": "Bandwidth (Hz)", "dtype": "real", "default": "4000"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ num_inputs }"}
outputs:
- {"domain": "stream", "dtype": "float"}
asserts: ["${ num_inputs >= 1 }", "${ bandwidth > 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.joint_reconstructor(${num_inputs}, ${bandwidth})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/joint_reconstructor.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::joint_reconstructor::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::joint_reconstructor::make(${cpp.whole(num_inputs)}, ${cpp.real(bandwidth)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Turns the pulse streams of several converters into the one signal that they all saw, a float for each item. Each may be too slow for the signal by itself. They may differ in everything but their sample rate. The output ends with the shortest input, and is up to 80 / bandwidth late.\n\nBandwidth: the highest frequency in the signal. Together the converters must fire faster than twice this, and at different moments."
file_format: 1
