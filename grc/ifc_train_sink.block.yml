# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_train_sink"
label: "IFC Train Sink"
category: "[IFC]/Sinks"
flags: ["python", "cpp"]
parameters:
- {"id": "max_pulses", "label": "Max Pulses", "dtype": "int", "default": "2**25"}
inputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ max_pulses >= 1 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.train_sink(${max_pulses})"
cpp_templates:
  includes: ["#include <gnuradio/ifc/train_sink.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::train_sink::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::train_sink::make(${cpp.whole(max_pulses)});"
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "Collects a pulse stream in memory. In a Python Snippet, self.ID.train() gives the PulseTrain so far, with its changes, gaps, radio time and centre frequency.\n\nMax Pulses: the train ends there, with a warning, and later input is discarded. A pulse takes 9 bytes."
file_format: 1
