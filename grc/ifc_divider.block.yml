id: ifc_divider
label: IFC Divider
category: '[IFC]/Arithmetic'
flags: [python, cpp]

parameters:
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, exact, hold, smooth, paper]
  option_labels: [Auto, Exact, Hold, Smooth, Paper]
- id: threshold
  label: Threshold (V·s, 0 = first input's)
  dtype: real
  default: '0'
  hide: ${ 'none' if threshold else 'part' }
- id: limit
  label: Limit (V)
  dtype: real
  default: '100'

inputs:
- domain: stream
  dtype: byte
  label: a
- domain: stream
  dtype: byte
  label: b

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ threshold >= 0 }
- ${ limit > 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.divider("${method}", (${threshold}) or None, ${limit})

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/divider.h>', '#include <cmath>']
  declarations: gr::ifc::divider::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::divider::make("${method}", ${cpp.optional(threshold)}, ${cpp.real(limit)});
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  a / b, from the pulse times alone. The output has a's parameters and ends with the shorter input.

  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse. With 0, a steady first input gives a steady output, and a sparse one its own threshold.
  Limit: where the result would be larger, as it is when the divisor is silent, it saturates at this amplitude. The block logs that once, and tags each place ifc_saturated. A saturated output makes Limit / Threshold pulses a second.

file_format: 1
