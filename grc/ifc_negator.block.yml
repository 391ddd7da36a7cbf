id: ifc_negator
label: IFC Negator
category: '[IFC]'
flags: [python]

inputs:
- domain: stream
  dtype: byte

outputs:
- domain: stream
  dtype: byte

templates:
  imports: from gnuradio import ifc
  make: ifc.negator()

documentation: |-
  Turns every pulse over. The times and the parameters stay as they are, so it is exact.

file_format: 1
