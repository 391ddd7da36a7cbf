# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_reconstructor_f"
label: "IFC Reconstructor"
category: "[IFC]/Converters"
flags: ["python", "cpp"]
parameters:
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "bandlimited", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Band-limited", "Paper", "Consistent"]}
- {"id": "bandwidth", "label": "Bandwidth (Hz)", "dtype": "real", "default": "4000", "hide": "${ 'none' if method == 'bandlimited' else 'all' }"}
inputs:
- {"domain": "stream", "dtype": "byte", "label": "pulses"}
outputs:
- {"domain": "stream", "dtype": "float"}
asserts: ["${ bandwidth > 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.reconstructor_f(\"${method}\", ${bandwidth if method == 'bandlimited' else None})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/reconstructor.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::reconstructor_f::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::reconstructor_f::make(\"${method}\", ${cpp.real(bandwidth) if method == 'bandlimited' else 'std::nullopt'});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Turns a pulse stream into floats, one for each item and aligned with the encoder's input. The rate, the threshold and the rest come with the pulses.\n\nBandwidth: the highest frequency in the signal. All above it is lost, and a product reaches the sum of its factors' frequencies.\n\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Band-limited finds the signal below the bandwidth that fits the pulses best, and is up to 72 / bandwidth late. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter."
file_format: 1
