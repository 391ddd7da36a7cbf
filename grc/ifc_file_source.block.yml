# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_file_source"
label: "IFC File Source"
category: "[IFC]/Sources"
flags: ["python", "cpp"]
parameters:
- {"id": "path", "label": "File", "dtype": "file_open", "default": "pulses.ifc"}
- {"id": "num_outputs", "label": "Outputs", "dtype": "int", "default": "1", "hide": "part"}
- {"id": "repeat", "label": "Repeat", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
- {"id": "start", "label": "Start (s)", "dtype": "real", "default": "0", "hide": "${ 'none' if start else 'part' }"}
- {"id": "samp_rate", "label": "Sample Rate (Hz, 0 = the file's)", "category": "Advanced", "dtype": "real", "default": "0", "hide": "part"}
- {"id": "pulses_per_tag", "label": "Pulses per Tag", "category": "Advanced", "dtype": "int", "default": "2048", "hide": "part"}
outputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ num_outputs }"}
asserts: ["${ len(path) > 0 }", "${ num_outputs >= 1 }", "${ start >= 0 }", "${ samp_rate >= 0 }", "${ pulses_per_tag >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.file_source(${path}, ${repeat}, ${start}, (${samp_rate}) or None, ${pulses_per_tag})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/file_source.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::file_source::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::file_source::make(${cpp.text(path)}, ${repeat.lower()}, ${cpp.real(start)}, ${cpp.real(samp_rate)}, ${cpp.whole(pulses_per_tag)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Plays an .ifc file, with its changes, gaps, radio time and centre frequency. Put an IFC Throttle after it to play at the true pace.\n\nOutputs: one for each channel, or two for I and Q. With fewer, the first are played.\nRepeat: play for ever. The integrator starts afresh with each pass.\nStart: where to begin, from the beginning of the file.\nSample Rate: only for trains written by ifc.save, which play at any rate.\n\nA file that is cut off or damaged plays up to that place, and the log says so."
file_format: 1
