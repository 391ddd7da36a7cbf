id: ifc_fir
label: IFC FIR Filter
category: '[IFC]/Filters and Integrals'
flags: [python, cpp]

parameters:
- id: taps
  label: Taps
  dtype: real_vector
  default: firdes.low_pass(1, samp_rate, samp_rate / 10, samp_rate / 10)
- id: spacing
  label: Tap Spacing (s)
  dtype: real
  default: 1 / samp_rate
- id: decimation
  label: Decimation
  dtype: int
  default: '1'
  hide: ${ 'part' if decimation == 1 else 'none' }
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, exact, hold, smooth, paper]
  option_labels: [Auto, Exact, Hold, Smooth, Paper]
- id: threshold
  label: Threshold (V·s, 0 = input's)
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
- ${ len(taps) >= 1 }
- ${ spacing > 0 }
- ${ decimation >= 1 }
- ${ threshold >= 0 }

templates:
  imports: |-
    from gnuradio import ifc
    from gnuradio.filter import firdes
  make: ifc.fir(${taps}, ${spacing}, "${method}", (${threshold}) or None, ${decimation})

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/fir.h>', '#include <cmath>', '#include <gnuradio/filter/firdes.h>']
  declarations: gr::ifc::fir::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::fir::make(${cpp.reals(taps)}, ${cpp.real(spacing)}, "${method}", ${cpp.optional(threshold)}, ${cpp.whole(decimation)});
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc', 'gnuradio::gnuradio-filter']

documentation: |-
  An FIR filter on a pulse stream: the sum of taps[k] * x(t - k * spacing), fired once. Each pulse costs one step for each tap, and silence next to nothing. For a complex signal, use one on I and one on Q.

  Taps: real, designed for a sample rate of 1 / spacing. The response repeats at that rate.
  Tap Spacing: in seconds, not samples. It need not be a whole number of samples.
  Decimation: keeps one sample in so many, on a stream that is as many times slower. The taps then cost one step for each sample that is kept.
  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse. With 0, a steady first input gives a steady output, and a sparse one its own threshold.

file_format: 1
