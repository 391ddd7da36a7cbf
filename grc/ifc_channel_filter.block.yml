id: ifc_channel_filter
label: IFC Channel Filter
category: '[IFC]/Filters and Integrals'
flags: [python, cpp]

parameters:
- id: taps
  label: Taps
  dtype: real_vector
  default: firdes.low_pass(1, samp_rate, samp_rate / 10, samp_rate / 10)
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
- id: decimation
  label: Decimation
  dtype: int
  default: '1'
- id: method
  label: Method
  dtype: enum
  default: auto
  options: [auto, exact, hold, smooth, paper]
  option_labels: [Auto, Exact, Hold, Smooth, Paper]
- id: threshold
  label: Threshold (V·s, 0 = I's)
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
  label: I
- domain: stream
  dtype: byte
  label: Q

asserts:
- ${ len(taps) >= 1 }
- ${ decimation >= 1 }
- ${ threshold >= 0 }

templates:
  imports: |-
    from gnuradio import ifc
    from gnuradio.filter import firdes
  make: ifc.channel_filter(${taps}, ${frequency}, ${decimation}, "${method}", (${threshold}) or None)
  callbacks:
  - set_frequency(${frequency})

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/channel_filter.h>', '#include <cmath>', '#include <gnuradio/filter/firdes.h>']
  declarations: gr::ifc::channel_filter::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    this->${id} = gr::ifc::channel_filter::make(${cpp.reals(taps)}, ${cpp.real(frequency)}, ${cpp.whole(decimation)}, "${method}", ${cpp.optional(threshold)});
  callbacks:
  - <%! from gnuradio.ifc import _cpp as cpp %>set_frequency(${cpp.real(frequency)})
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc', 'gnuradio::gnuradio-filter']

documentation: |-
  Takes one channel out of a complex signal, as the Frequency Xlating FIR Filter does: it moves the channel to 0 Hz, filters it and lowers the rate. I and Q each fire once.

  Taps: a real low-pass, designed for the input's sample rate.
  Frequency: of the channel, from the centre of the input's band. It can change while running.
  Decimation: keeps one sample in so many, on a stream that is as many times slower.
  Method: Auto is Exact for a steady train, and Hold for a sparse one. Exact solves for the held samples that made the pulses. Hold reads each interval as the constant that would have made it. Smooth shapes each interval by its neighbours, which removes most of the error at zero crossings. Paper is the published rule, which equals Hold where there is no leak.
  Threshold: the area of one output pulse. With 0, a steady I gives steady outputs, and a sparse one its own threshold.

file_format: 1
