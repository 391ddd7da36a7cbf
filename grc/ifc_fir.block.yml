# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_fir"
label: "IFC FIR Filter"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "taps", "label": "Taps", "dtype": "real_vector", "default": "firdes.low_pass(1, samp_rate, samp_rate / 10, samp_rate / 10)"}
- {"id": "spacing", "label": "Spacing (s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if spacing else 'part' }"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "decimation", "label": "Decimation", "dtype": "int", "default": "1"}
inputs:
- {"domain": "stream", "dtype": "byte"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ len(taps) >= 1 }", "${ spacing >= 0 }", "${ threshold >= 0 }", "${ decimation >= 1 }"]
templates:
  imports: "from gnuradio import ifc\nfrom gnuradio.filter import firdes"
  make: "ifc.fir(${taps}, (${spacing}) or None, \"${method}\", (${threshold}) or None, ${decimation})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_taps(${taps}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_spacing((${spacing}) or None))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/fir.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>", "#include <gnuradio/filter/firdes.h>"]
  declarations: "gr::ifc::fir::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::fir::make(${cpp.reals(taps)}, ${cpp.optional(spacing)}, \"${method}\", ${cpp.optional(threshold)}, ${cpp.whole(decimation)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"taps\", ${cpp.reals(taps)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"spacing\", ${cpp.optional(spacing)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc", "gnuradio::gnuradio-filter"]
documentation: "An FIR filter: the sum of taps[k] * x(t - k * spacing).\nLike scipy.signal.lfilter, it begins from rest and ends with its input.\n\nTaps: real, as from firdes or SciPy, for a sample rate of 1 / spacing.\nSpacing: the time between taps, which need not be whole samples. With none, it is one sample of the input.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold.\nDecimation: keeps one sample in so many, and divides the sample rate."
file_format: 1
