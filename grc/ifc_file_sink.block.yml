# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_file_sink"
label: "IFC File Sink"
category: "[IFC]/Sinks"
flags: ["python", "cpp"]
parameters:
- {"id": "path", "label": "File", "dtype": "file_save", "default": "pulses.ifc"}
- {"id": "iq", "label": "Signal", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["Real", "I and Q"], "option_attributes": {"rails": [1, 2]}}
- {"id": "channels", "label": "Channels", "dtype": "int", "default": "1", "hide": "part"}
- {"id": "center_freq", "label": "Centre Frequency (Hz, 0 = from tags)", "category": "Advanced", "dtype": "real", "default": "0", "hide": "part"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ channels * iq.rails }"}
asserts: ["${ len(path) > 0 }", "${ channels >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.file_sink(${path}, ${channels}, ${iq}, (${center_freq}) or None)"
cpp_templates:
  includes: ["#include <gnuradio/ifc/file_sink.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::file_sink::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::file_sink::make(${cpp.text(path)}, ${cpp.whole(channels)}, ${iq.lower()}, ${cpp.optional(center_freq)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Records pulse streams in an .ifc file: every pulse exactly, with parameters, gaps, radio time and centre frequency. The stock File Sink loses the pulses, which travel in tags.\n\nFile: replaced when the flowgraph runs. After a crash it opens up to about the last second.\nSignal: with I and Q, each channel has two inputs, I first.\nCentre Frequency: for a source that sends no rx_freq tag.\n\nA timestamp clock in the encoder makes the file far smaller."
file_format: 1
