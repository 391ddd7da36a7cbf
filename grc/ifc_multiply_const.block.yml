id: ifc_multiply_const
label: IFC Multiply Const
category: '[IFC]'
flags: [python]

parameters:
- id: k
  label: Constant
  dtype: real
  default: '1'
- id: method
  label: Method
  dtype: enum
  default: hold
  options: [hold, smooth, paper]
  option_labels: [Hold, Smooth, Paper]
- id: threshold
  label: Threshold (V·s, 0 = the input's)
  dtype: real
  default: '0'
  hide: ${ 'none' if threshold else 'part' }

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
  make: ifc.multiply_const(${k}, "${method}", (${threshold}) or None)
  callbacks:
  - set_k(${k})

documentation: |-
  Multiplies a pulse stream by a constant.

  Constant: may change while running.
  Method: Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse.

file_format: 1
