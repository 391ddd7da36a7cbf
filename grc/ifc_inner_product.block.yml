# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_inner_product"
label: "IFC Inner Product"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "window", "label": "Window (s)", "dtype": "real", "default": "0.01"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": 2}
outputs:
- {"domain": "stream", "dtype": "float"}
asserts: ["${ window > 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.inner_product(${window}, \"${method}\")"
cpp_templates:
  includes: ["#include <gnuradio/ifc/inner_product.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::inner_product::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::inner_product::make(${cpp.real(window)}, \"${method}\");"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The integral of the product of two pulse streams, in V²·s, from their pulse times alone. It gives one float for each window, so its output rate is 1 / Window. Connect one stream to both inputs for its energy.\n\nWindow: one sample period or more, and not only whole ones. A finite stream's last window may be shorter.\n\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter."
file_format: 1
