# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_resampler"
label: "IFC Resampler"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "interpolation", "label": "Interpolation", "dtype": "int", "default": "1"}
- {"id": "decimation", "label": "Decimation", "dtype": "int", "default": "1"}
- {"id": "taps", "label": "Taps", "dtype": "real_vector", "default": "[]"}
- {"id": "fractional_bw", "label": "Fractional Bw", "dtype": "real", "default": "0.4"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
- {"id": "iq", "label": "I and Q", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ 2 if iq == 'True' else 1 }"}
asserts: ["${ interpolation >= 1 }", "${ decimation >= 1 }", "${ 0 < fractional_bw < 0.5 }", "${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc\nfrom gnuradio.filter import firdes"
  make: "ifc.resampler(${interpolation}, ${decimation}, ${taps}, ${fractional_bw}, \"${method}\", (${threshold}) or None, ${iq})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_taps(${taps}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/resampler.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>", "#include <gnuradio/filter/firdes.h>"]
  declarations: "gr::ifc::resampler::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::resampler::make(${cpp.whole(interpolation)}, ${cpp.whole(decimation)}, ${cpp.reals(taps)}, ${cpp.real(fractional_bw)}, \"${method}\", ${cpp.optional(threshold)}, ${iq.lower()});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"taps\", ${cpp.reals(taps)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc", "gnuradio::gnuradio-filter"]
documentation: "Changes the sample rate through a low-pass filter, as GNU Radio's rational_resampler.\nLike scipy.signal.upfirdn it begins from rest, so the signal comes out later by half the length of the taps.\n\nInterpolation: multiplies the sample rate.\nDecimation: divides the sample rate.\nTaps: a low-pass for interpolation times the input's rate, with a gain of interpolation. With none, it is designed.\nFractional Bw: the band that designed taps keep, as a share of the lower sample rate.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold.\nI and Q: takes and gives I and Q, not one signal."
file_format: 1
