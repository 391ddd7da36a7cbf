id: ifc_converter
label: IFC Threshold Converter
category: '[IFC]'
flags: [python]

parameters:
- id: threshold
  label: Threshold (V·s)
  dtype: real
  default: '0.1 / samp_rate'
- id: method
  label: Method
  dtype: enum
  default: hold
  options: [hold, smooth, paper]
  option_labels: [Hold, Smooth, Paper]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

asserts:
- ${ threshold > 0 }

templates:
  imports: from gnuradio import ifc
  make: ifc.converter(${threshold}, "${method}")

documentation: |-
  The same signal at another threshold. A larger one makes fewer pulses; a smaller one cannot bring back lost detail.

  Method: Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse.

file_format: 1
