# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_channel_filter"
label: "IFC Channel Filter"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "taps", "label": "Taps", "dtype": "complex_vector", "default": "firdes.low_pass(1, samp_rate, samp_rate / 10, samp_rate / 10)"}
- {"id": "frequency", "label": "Frequency (Hz)", "dtype": "real", "default": "0"}
- {"id": "decimation", "label": "Decimation", "dtype": "int", "default": "1"}
- {"id": "method", "label": "Method", "dtype": "enum", "default": "auto", "options": ["auto", "exact", "hold", "smooth", "paper", "consistent"], "option_labels": ["Auto", "Exact", "Hold", "Smooth", "Paper", "Consistent"]}
- {"id": "threshold", "label": "Threshold (V·s, 0 = none)", "dtype": "real", "default": "0", "hide": "${ 'none' if threshold else 'part' }"}
inputs:
- {"domain": "stream", "dtype": "byte", "label": "I"}
- {"domain": "stream", "dtype": "byte", "label": "Q"}
- {"domain": "message", "id": "cmd", "optional": true}
- {"domain": "message", "id": "freq", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte", "label": "I"}
- {"domain": "stream", "dtype": "byte", "label": "Q", "optional": true}
asserts: ["${ len(taps) >= 1 }", "${ decimation >= 1 }", "${ threshold >= 0 }"]
templates:
  imports: "from gnuradio import ifc\nfrom gnuradio.filter import firdes"
  make: "ifc.channel_filter(${taps}, ${frequency}, ${decimation}, \"${method}\", (${threshold}) or None)"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_taps(${taps}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_frequency(${frequency}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_threshold((${threshold}) or None))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/channel_filter.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>", "#include <gnuradio/filter/firdes.h>"]
  declarations: "gr::ifc::channel_filter::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::channel_filter::make(${cpp.complexes(taps)}, ${cpp.real(frequency)}, ${cpp.whole(decimation)}, \"${method}\", ${cpp.optional(threshold)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"taps\", ${cpp.complexes(taps)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"frequency\", ${cpp.real(frequency)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_argument(\"threshold\", ${cpp.optional(threshold)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc", "gnuradio::gnuradio-filter"]
documentation: "One channel of a complex signal: moved to 0 Hz, filtered and decimated.\nThe samples are those of GNU Radio's freq_xlating_fir_filter.\n\nTaps: for the input's sample rate: a real low-pass, or a complex band-pass that picks one sideband.\nFrequency: of the channel, from the centre of the input's band. At a change, the phase runs on.\nDecimation: keeps one sample in so many, and divides the sample rate.\nMethod: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak. Consistent finds the likeliest signal that would have made just these pulses, which suits coarse clocks and jitter.\nThreshold: the area of one output pulse. With none, a steady first input gives a steady output, and a sparse one its own threshold."
file_format: 1
