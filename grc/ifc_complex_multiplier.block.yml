id: ifc_complex_multiplier
label: IFC Complex Multiplier
category: '[IFC]/Arithmetic'
flags: [python, cpp]

parameters:
- id: conjugate
  label: Conjugate b
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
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

inputs:
- domain: stream
  dtype: byte
  label: a I
- domain: stream
  dtype: byte
  label: a Q
- domain: stream
  dtype: byte
  label: b I
- domain: stream
  dtype: byte
  label: b Q

outputs:
- domain: stream
  dtype: byte
  label: I
- domain: stream
  dtype: byte
  label: Q

asserts:
- ${ threshold >= 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.complex_multiplier(${conjugate}, "${method}", (${threshold}) or None)

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/complex_multiplier.h>', '#include <cmath>']
  declarations: gr::ifc::complex_multiplier::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::complex_multiplier::make(${conjugate.lower()}, "${method}", ${cpp.optional(threshold)});
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  Multiplies two complex signals, each on I and Q pulse streams, and fires once for each output. The outputs have the first input's parameters and end with the shortest input.

  Conjugate b: gives a·conj(b). With an IFC Oscillator as b, that moves its frequency to 0 Hz.
  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse. With 0, a steady first input gives a steady output, and a sparse one its own threshold.

file_format: 1
