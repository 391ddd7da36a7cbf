id: ifc_train_sink
label: IFC Train Sink
category: '[IFC]'
flags: [python]

parameters:
- id: max_pulses
  label: Max Pulses
  dtype: int
  default: 2**25

inputs:
- domain: stream
  dtype: byte

asserts:
- ${ max_pulses >= 1 }

templates:
  imports: from gnuradio import ifc
  make: ifc.train_sink(${max_pulses})

documentation: |-
  Collects a pulse stream in memory. In a Python Snippet, self.ID.train() gives the PulseTrain so far, with its changes, gaps, radio time and centre frequency.

  Max Pulses: the train ends there, with a warning, and later input is discarded. A pulse takes 9 bytes.

file_format: 1
