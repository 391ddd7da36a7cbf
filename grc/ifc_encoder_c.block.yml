id: ifc_encoder_c
label: IFC Encoder (Complex)
category: '[IFC]/Converters'
flags: [python, cpp]

parameters:
- id: samp_rate
  label: Sample Rate (Hz)
  dtype: real
  default: samp_rate
- id: threshold
  label: Threshold (V·s, 0 = steady)
  dtype: real
  default: '0'
- id: target_rate
  label: Target Rate (pulses/s, 0 = off)
  dtype: real
  default: '0'
  hide: ${ 'none' if target_rate else 'part' }
- id: leak
  label: Leak (1/s)
  dtype: real
  default: '0'
  hide: ${ 'none' if leak else 'part' }
- id: refractory
  label: Refractory Period (s)
  dtype: real
  default: '0'
  hide: ${ 'none' if refractory else 'part' }
- id: interpolation
  label: Between Samples
  dtype: enum
  default: hold
  options: [linear, hold, bandlimited]
  option_labels: [Linear, Hold, Band-limited]
  hide: ${ 'part' if threshold else 'all' }
- id: min_threshold
  label: Min Threshold (V·s, 0 = automatic)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
- id: clock
  label: Timestamp Clock (s, 0 = exact)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
- id: max_interval
  label: Max Interval (s, 0 = 2048 samples)
  category: Advanced
  dtype: real
  default: '0'
  hide: part
- id: pulses_per_tag
  label: Pulses per Tag (0 = automatic)
  category: Advanced
  dtype: int
  default: '0'
  hide: part
- id: radio_time
  label: Radio Time
  category: Advanced
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: [Follow, Ignore]
  hide: part
- id: bias
  label: Bias (V)
  dtype: real
  default: '0'
  hide: ${ 'none' if bias else 'part' }
- id: negative_threshold
  label: Negative Threshold (V·s)
  dtype: real
  default: '0'
  hide: ${ 'none' if negative_threshold else 'part' }
- id: initial
  label: Initial Value (V·s)
  dtype: real
  default: '0'
  hide: ${ 'none' if initial else 'part' }
- id: model
  label: Model
  dtype: enum
  default: ifc
  options: [ifc, asdm, delta]
  hide: ${ 'all' if not threshold else 'part' if model == 'ifc' else 'none' }

inputs:
- domain: stream
  dtype: complex
- domain: message
  id: cmd
  optional: true

outputs:
- domain: stream
  dtype: byte
  label: I
- domain: stream
  dtype: byte
  label: Q

asserts:
- ${ not threshold or model != 'asdm' or bias != 0 }
- ${ negative_threshold >= 0 }
- ${ samp_rate > 0 }
- ${ threshold >= 0 }
- ${ target_rate >= 0 }
- ${ threshold > 0 or target_rate == 0 }
- ${ min_threshold >= 0 }
- ${ threshold > 0 or leak == refractory == bias == 0 }
- ${ leak >= 0 }
- ${ refractory >= 0 }
- ${ clock >= 0 }
- ${ max_interval >= 0 }
- ${ pulses_per_tag >= 0 }

templates:
  imports: from gnuradio import ifc
  make: |-
    ifc.encoder_c(${samp_rate}, (${threshold}) or None, leak=${leak}, refractory=${refractory},
        clock=${clock}, max_interval=(${max_interval}) or None,
        interpolation="${interpolation}" if (${threshold}) else None,
        pulses_per_tag=(${pulses_per_tag}) or None,
        target_rate=${target_rate}, min_threshold=(${min_threshold}) or None,
        radio_time=${radio_time},
        bias=${bias},
        negative_threshold=${negative_threshold},
        initial=${initial},
        model="${model}" if (${threshold}) else None)
  callbacks:
  # A steady encoder refuses the other settings, so it ends first and begins last.
  - 'if ${threshold}: self.${id}.set_threshold(${threshold})'
  - set_negative_threshold(${negative_threshold})
  - set_leak(${leak})
  - set_refractory(${refractory})
  - set_bias(${bias})
  - set_target_rate(${target_rate})
  - 'if not (${threshold}): self.${id}.set_threshold(None)'

cpp_templates:  # written by generate.py
  includes: ['#include <gnuradio/ifc/encoder.h>', '#include <cmath>']
  declarations: gr::ifc::encoder_c::sptr ${id};
  make: |-
    <%! from gnuradio.ifc import _cpp as cpp %>\
    gr::ifc::kernel::train_params ${id}_params;
    ${id}_params.samp_rate = ${cpp.real(samp_rate)};
    ${id}_params.threshold = ${cpp.real(threshold)};
    ${id}_params.leak = ${cpp.real(leak)};
    ${id}_params.refractory = ${cpp.real(refractory)};
    ${id}_params.clock = ${cpp.real(clock)};
    ${id}_params.bias = ${cpp.real(bias)};
    ${id}_params.negative_threshold = ${cpp.real(negative_threshold)};
    ${id}_params.initial = ${cpp.real(initial)};
    ${id}_params.model = ${cpp.real(threshold)} != 0 ? gr::ifc::kernel::models::${model} : gr::ifc::kernel::models::ifc;
    this->${id} = gr::ifc::encoder_c::from_params(
        ${id}_params,
        ${cpp.optional(max_interval)},
        ${cpp.real(threshold)} != 0 ? "${interpolation}" : "",
        ${cpp.optional(pulses_per_tag, 'int')},
        ${cpp.real(target_rate)},
        ${cpp.optional(min_threshold)},
        ${radio_time.lower()});
  callbacks:
  - <%! from gnuradio.ifc import _cpp as cpp %>if (${cpp.real(threshold)} != 0) this->${id}->set_parameter("threshold", ${cpp.real(threshold)})
  - <%! from gnuradio.ifc import _cpp as cpp %>set_parameter("negative_threshold", ${cpp.real(negative_threshold)})
  - <%! from gnuradio.ifc import _cpp as cpp %>set_parameter("leak", ${cpp.real(leak)})
  - <%! from gnuradio.ifc import _cpp as cpp %>set_parameter("refractory", ${cpp.real(refractory)})
  - <%! from gnuradio.ifc import _cpp as cpp %>set_parameter("bias", ${cpp.real(bias)})
  - <%! from gnuradio.ifc import _cpp as cpp %>set_target_rate(${cpp.real(target_rate)})
  - <%! from gnuradio.ifc import _cpp as cpp %>if (${cpp.real(threshold)} == 0) this->${id}->set_parameter("threshold", std::nullopt)
  packages: [gnuradio-ifc]
  link: ['gnuradio::gnuradio-ifc']

documentation: |-
  An integrate-and-fire converter: complex samples in, I and Q pulse streams out. It integrates its input, and each time the integral reaches plus or minus the threshold it emits a pulse of that sign and starts again.

  Threshold: 0 makes a steady train, which keeps every sample at any level, with 1.75 pulses for each. It takes no Target Rate, Leak, Refractory Period or Bias, and always holds its samples. A Threshold above 0 makes the paper's sparse train, and is the area of one pulse. A level x makes x / threshold pulses a second, so a smaller threshold is more accurate and costs more.
  Target Rate: adapts the threshold, from the one given, to hold this many pulses a second on each output.
  Min Threshold: the lowest that it adapts to, so that silence does not wind it down.
  Leak: the integrator's decay rate. Levels below leak * threshold make no pulses.
  Refractory Period: how long the input is ignored after a pulse.
  Bias: a level that is added to the signal, and that readers take off again.
  Between Samples: Linear suits oversampled signals, Hold suits radio samples that fill their band. Band-limited is the analog signal that the samples were taken from, for the method of that name, and is 48 samples late.
  Timestamp Clock: rounds the pulse times.
  Max Interval: the longest time that a pulse stands for. It bounds the delay of the blocks downstream.

  Threshold, Target Rate, Leak, Refractory Period and Bias can change while running. So can a message to cmd: a (key . value) pair or a dictionary, with the keys threshold, target_rate, leak, refractory and bias.

  Radio Time: with Follow, a radio's rx_rate tag replaces Sample Rate, allowing for stock resamplers in between. Its rx_time tag gives each pulse an absolute time, and a jump in it is a gap, tagged ifc_gap. Ignore counts samples instead.

  Each output byte is the net pulse count of one sample period. The exact times travel in stream tags.

  Negative Threshold: the size of the area that makes a negative pulse; 0 for the threshold.

  Initial Value: the integrator's value at the start, and after a gap.

  Model: ifc integrates and fires, asdm also turns its bias over at each pulse, and delta fires when the signal has moved by a threshold in volts.

file_format: 1
