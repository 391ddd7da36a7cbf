id: ifc_reconstructor_c
label: IFC Reconstructor (Complex)
category: '[IFC]'
flags: [python]

parameters:
- id: method
  label: Method
  dtype: enum
  default: hold
  options: [hold, paper]
  option_labels: [Hold, Paper]

inputs:
- domain: stream
  dtype: byte
  label: I
- domain: stream
  dtype: byte
  label: Q

outputs:
- domain: stream
  dtype: complex

templates:
  imports: from gnuradio import ifc
  make: ifc.reconstructor_c("${method}")

documentation: |-
  Turns I and Q pulse streams into complex samples, one for each item and aligned with the encoder's input. The rate, the threshold and the rest come with the pulses.

  Method: Hold reads each interval as the constant that would have made it. Paper is the published rule, pulse for pulse; it differs only with leak.

file_format: 1
