id: ifc_delay_line
label: IFC Delay Line
category: '[IFC]/Filters and Integrals'
flags: [python, cpp]

parameters:
- id: seconds
  label: Delay (s)
  dtype: real
  default: 0.5 / samp_rate

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ seconds >= 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.delay_line(${seconds})
  callbacks:
  - set_delay(${seconds})

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/delay_line.h>', '#include <cmath>']
  declarations: gr::ifc::delay_line::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::delay_line::make(${cpp.real(seconds)});
  callbacks:
  - <%! from gnuradio.ifc import _cpp as cpp %>set_delay(${cpp.real(seconds)})
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  The same pulses, later. Nothing is fired again, so it is exact. Gaps and changes of threshold move with the pulses; other blocks' tags stay at their items.

  Delay: any time up to 2^24 sample periods, fractions of a sample included. It may change while running.

file_format: 1
