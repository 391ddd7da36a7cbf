id: ifc_phase
label: IFC Phase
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
  label: Threshold (rad·s, 0 = steady)
  dtype: real
  default: '0'
  hide: ${ 'none' if threshold else 'part' }

inputs:
- domain: stream
  dtype: byte
  label: I
- domain: stream
  dtype: byte
  label: Q

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ threshold >= 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.phase("${method}", (${threshold}) or None)

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/phase.h>', '#include <cmath>']
  declarations: gr::ifc::phase::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::phase::make("${method}", ${cpp.optional(threshold)});
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  The phase of a complex signal, atan2(Q, I), from −π to π and fired once. To demodulate FM, take the phase of the signal times the conjugate of a delayed copy.

  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse, in radian-seconds. With 0 the output is steady, also for sparse inputs.

file_format: 1
