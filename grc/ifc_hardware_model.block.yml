# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_hardware_model"
label: "IFC Hardware Model"
category: "[IFC]/Arithmetic"
flags: ["python"]
parameters:
- {"id": "text", "label": "Formula", "dtype": "string", "default": "a*b"}
- {"id": "inputs", "label": "Inputs", "dtype": "raw", "default": "['a', 'b']"}
- {"id": "threshold", "label": "Threshold (V·s)", "dtype": "real", "default": "1e-3"}
- {"id": "clock", "label": "Clock (s)", "dtype": "real", "default": "1e-6"}
- {"id": "peak", "label": "Peak (V)", "dtype": "real", "default": "3"}
- {"id": "leak", "label": "Leak (1/s)", "dtype": "real", "default": "0", "hide": "part"}
- {"id": "bias", "label": "Bias (V)", "dtype": "real", "default": "0", "hide": "part"}
- {"id": "max_interval", "label": "Max Interval (s, 0 = automatic)", "dtype": "real", "default": "0", "hide": "part"}
- {"id": "output_threshold", "label": "Output Threshold (V·s, 0 = the same)", "dtype": "real", "default": "0", "hide": "part"}
- {"id": "level_bits", "label": "Level Bits (0 = automatic)", "dtype": "int", "default": "0"}
- {"id": "word_bits", "label": "Word Bits (0 = automatic)", "dtype": "int", "default": "0"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ len(inputs) }"}
outputs:
- {"domain": "stream", "dtype": "byte"}
asserts: ["${ len(inputs) >= 1 }", "${ threshold > 0 }", "${ clock > 0 }", "${ peak > 0 }"]
templates:
  imports: "from gnuradio import ifc"
  make: "ifc.hardware_model(${text}, ${threshold}, ${clock}, ${peak}, leak=${leak}, bias=${bias}, max_interval=(${max_interval}) or None, output_threshold=(${output_threshold}) or None, level_bits=(${level_bits}) or None, word_bits=(${word_bits}) or None, inputs=${inputs})"
documentation: "Runs the bit-true model of the circuit that gr_ifc hardware writes, so that you hear or see what its word lengths do. The circuit's latency is taken off, and an overflow is tagged ifc_saturated.\n\nFormula: of + - *, numbers, abs, min, max and comparisons.\nInputs: their names, in the order of the ports.\nThreshold: that of the encoders, as are Leak and Bias.\nClock: the length of the circuit's tick.\nPeak: the largest input.\nLevel Bits: of each input's level.\nWord Bits: of each result in the formula."
file_format: 1
