# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_train_source"
label: "IFC Train Source"
category: "[IFC]/Sources"
flags: ["python", "cpp"]
parameters:
- {"id": "train", "label": "Train", "dtype": "raw", "default": "ifc.encode([0.5] * 1000, samp_rate, 1 / samp_rate)"}
- {"id": "samp_rate", "label": "Sample Rate (Hz, 0 = the train's)", "dtype": "real", "default": "0", "hide": "${ 'none' if samp_rate else 'part' }"}
- {"id": "repeat", "label": "Repeat", "dtype": "enum", "default": "False", "options": ["False", "True"], "option_labels": ["No", "Yes"]}
- {"id": "pulses_per_tag", "label": "Pulses per Tag", "category": "Advanced", "dtype": "int", "default": "2048", "hide": "part"}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ hasattr(train, 'polarities') }", "${ samp_rate > 0 or (samp_rate == 0 and train.samp_rate is not None) }", "${ pulses_per_tag >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.train_source(${train}, (${samp_rate}) or None, ${repeat}, ${pulses_per_tag})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/train_source.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::train_source::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::train_source::make(\n    ${cpp.train_arguments(train, samp_rate, repeat.lower())},\n    ${cpp.whole(pulses_per_tag)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Plays a PulseTrain as a pulse stream, with its changes, gaps, radio time and centre frequency. Put an IFC Throttle after it to play at the true pace.\n\nTrain: a Python expression, such as ifc.encode(...) or ifc.PulseTrain(...). Generated C++ holds its pulses as a table, so play a long one from a file.\nSample Rate: of the stream. Pulses keep their times at any rate.\nRepeat: play for ever. The integrator starts afresh with each pass."
file_format: 1
