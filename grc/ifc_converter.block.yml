id: ifc_converter
label: IFC Converter
category: '[IFC]/Converters'
flags: [python, cpp]

parameters:
- id: threshold
  label: Threshold (V·s, 0 = steady)
  dtype: real
  default: '0'
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, exact, hold, smooth, paper]
  option_labels: [Auto, Exact, Hold, Smooth, Paper]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ threshold >= 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.converter((${threshold}) or None, "${method}")

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/converter.h>', '#include <cmath>']
  declarations: gr::ifc::converter::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::converter::make(${cpp.optional(threshold)}, "${method}");
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  The same signal as a steady train, or at another threshold. A larger threshold makes fewer pulses; a smaller one cannot bring back lost detail.

  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse; 0 for a steady train.

file_format: 1
