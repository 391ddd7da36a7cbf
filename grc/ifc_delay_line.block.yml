# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_delay_line"
label: "IFC Delay Line"
category: "[IFC]/Filters and Integrals"
flags: ["python", "cpp"]
parameters:
- {"id": "seconds", "label": "Delay (s)", "dtype": "real", "default": "0", "hide": "${ 'part' if samples and not seconds else 'none' }"}
- {"id": "samples", "label": "Delay (samples)", "dtype": "real", "default": "0", "hide": "${ 'part' if seconds and not samples else 'none' }"}
inputs:
- {"domain": "stream", "dtype": "byte"}
- {"domain": "message", "id": "cmd", "optional": true}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ seconds >= 0 }", "${ samples >= 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.delay_line(${seconds}, ${samples})"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_delay(${seconds}))", "ifc.adjust(\"${id}\", lambda: self.${id}.set_samples(${samples}))"]
cpp_templates:
  includes: ["#include <gnuradio/ifc/delay_line.h>", "#include <gnuradio/ifc/adjust.h>", "#include <cmath>"]
  declarations: "gr::ifc::delay_line::sptr ${id};"
  make: "<%! from gnuradio.ifc import _cpp as cpp %>this->${id} = gr::ifc::delay_line::make(${cpp.real(seconds)}, ${cpp.real(samples)});"
  callbacks: ["<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_delay(${cpp.real(seconds)}); })", "<%! from gnuradio.ifc import _cpp as cpp %>gr::ifc::adjust(\"${id}\", [&] { this->${id}->set_samples(${cpp.real(samples)}); })"]
  packages: ["gnuradio-ifc"]
  link: ["gnuradio::gnuradio-ifc"]
documentation: "The same pulses, later. Nothing is fired again, so it is exact. Gaps and changes of threshold move with the pulses; other blocks' tags stay at their items.\n\nDelay: the sum of the two fields, up to 2^24 sample periods, fractions of a sample included. Both may change while running."
file_format: 1
