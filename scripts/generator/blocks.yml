# SPDX-License-Identifier: GPL-3.0-or-later
# Companion's blocks that are no operators. After a change, run scripts/generate.
#
# parameters: Companion's own fields, or "method" or "any_method". A field's help joins the docs.
# fires:      the block takes the converter's parameters too, and has a field for each.
# arguments:  those of its constructor, as FIELD[:KIND]. companion.py has the kinds.
# structs:    more of them, in groups that C++ takes as one struct each.
# setters:    [METHOD=]FIELD[:KIND], with "if" or "unless" to call it only while the field is not 0,
#             or is.

- &encoder
  id: encoder_f
  label: Encoder
  category: Converters
  fires: true
  parameters:
  - &samp_rate {id: samp_rate, label: Sample Rate (Hz), dtype: real, default: samp_rate}
  - &threshold {id: threshold, label: 'Threshold (V·s, 0 = steady)', dtype: real, default: '0'}
  - &gate {id: gate, label: 'Gate (dB over the noise, 0 = off)', dtype: real, default: '0', hide: "${ 'none' if gate else 'part' }", help: 'makes a steady train pause while it holds only noise. 6 suits most bands.'}
  - &gate_level {id: gate_level, label: 'Gate Level (V RMS, 0 = none)', category: Advanced, dtype: real, default: '0', hide: part, help: 'a level at which the gate opens instead.'}
  - &pre_roll {id: pre_roll, label: Pre-Roll (s), category: Advanced, dtype: real, default: '1e-3', hide: part, help: 'kept before each burst.'}
  - &hang {id: hang, label: Hang (s), category: Advanced, dtype: real, default: '10e-3', hide: part, help: 'kept after it.'}
  - &target_rate {id: target_rate, label: 'Target Rate (pulses/s, 0 = off)', dtype: real, default: '0', hide: '${ ''none'' if target_rate else ''part'' }'}
  - {id: interpolation, label: Between Samples, dtype: enum, default: linear, options: [linear, hold, bandlimited], option_labels: [Linear, Hold, Band-limited], hide: '${ ''part'' if threshold else ''all'' }'}
  - &min_threshold {id: min_threshold, label: 'Min Threshold (V·s, 0 = automatic)', category: Advanced, dtype: real, default: '0', hide: part}
  - &clock {id: clock, label: 'Timestamp Clock (s, 0 = exact)', category: Advanced, dtype: real, default: '0', hide: part}
  - &max_interval {id: max_interval, label: 'Max Interval (s, 0 = 2048 samples)', category: Advanced, dtype: real, default: '0', hide: part}
  - &pulses_per_tag {id: pulses_per_tag, label: Pulses per Tag (0 = automatic), category: Advanced, dtype: int, default: '0', hide: part}
  - &radio_time {id: radio_time, label: Radio Time, category: Advanced, dtype: enum, default: 'True', options: ['True', 'False'], option_labels: [Follow, Ignore], hide: part}
  - &jitter {id: jitter, label: Jitter (s RMS), category: Flaws, dtype: real, default: '0', hide: part, help: 'of each pulse''s time.'}
  - &threshold_noise {id: threshold_noise, label: 'Threshold Noise (share, RMS)', category: Flaws, dtype: real, default: '0', hide: part, help: 'of each pulse''s threshold.'}
  - &loss {id: loss, label: Loss, category: Flaws, dtype: real, default: '0', hide: part, help: 'the chance that a pulse is lost.'}
  - &seed {id: seed, label: Seed (0 = new in each run), category: Flaws, dtype: int, default: '0', hide: part}
  inputs: [{domain: stream, dtype: float}, {domain: message, id: cmd, optional: true}]
  outputs: [{domain: stream, dtype: byte, label: pulses}]
  asserts: [jitter >= 0, 0 <= threshold_noise <= 0.5, 0 <= loss <= 1, seed >= 0, threshold > 0 or jitter == threshold_noise == loss == 0, gate >= 0, threshold == 0 or gate == gate_level == 0, target_rate >= 0, threshold > 0 or target_rate == 0, min_threshold >= 0, pulses_per_tag >= 0]
  arguments: ['interpolation:interpolation', 'pulses_per_tag:count', target_rate, 'min_threshold:optional', 'radio_time:flag']
  structs: [['gate:optional', 'gate_level:optional', pre_roll, hang], [jitter, threshold_noise, loss, 'seed:count']]
  # A steady encoder refuses the other settings, so it ends first and begins last.
  setters: ['gate:optional unless', threshold if, negative_threshold, leak, refractory, bias, target_rate, 'threshold:optional unless', gate if]
  documentation: |-
    An integrate-and-fire converter: samples in, and pulses out, for I and Q apart if the samples are complex. It integrates its input, and each time the integral reaches plus or minus the threshold it emits a pulse of that sign and starts again.

    Threshold: 0 makes a steady train, which keeps every sample at any level, with 1.75 pulses for each. It takes no Target Rate, Leak, Refractory Period or Bias, and always holds its samples. A Threshold above 0 makes the paper's sparse train, and is the area of one pulse. A level x makes x / threshold pulses a second, so a smaller threshold is more accurate and costs more.
    Target Rate: adapts the threshold, from the one given, to hold this many pulses a second on each output.
    Min Threshold: the lowest that it adapts to, so that silence does not wind it down.
    Between Samples: Linear suits oversampled signals, Hold suits radio samples that fill their band. Band-limited is the analog signal that the samples were taken from, for the method of that name, and is 48 samples late.
    Timestamp Clock: rounds the pulse times.
    Max Interval: the longest time that a pulse stands for. It bounds the delay of the blocks downstream.

    Threshold, Target Rate, Leak, Refractory Period and Bias can change while running. So can a message to cmd: a (key . value) pair or a dictionary, with the keys threshold, target_rate, leak, refractory and bias.

    Radio Time: with Follow, a radio's rx_rate tag replaces Sample Rate, allowing for stock resamplers in between. Its rx_time tag gives each pulse an absolute time, and a jump in it is a gap, tagged ifc_gap. Ignore counts samples instead.

    Each output byte is the net pulse count of one sample period. The exact times travel in stream tags.

- <<: *encoder
  id: encoder_c
  label: Encoder (Complex)
  parameters:
  - *samp_rate
  - *threshold
  - *gate
  - *gate_level
  - *pre_roll
  - *hang
  - *target_rate
  - {id: interpolation, label: Between Samples, dtype: enum, default: hold, options: [linear, hold, bandlimited], option_labels: [Linear, Hold, Band-limited], hide: '${ ''part'' if threshold else ''all'' }'}
  - *min_threshold
  - *clock
  - *max_interval
  - *pulses_per_tag
  - *radio_time
  - *jitter
  - *threshold_noise
  - *loss
  - *seed
  inputs: [{domain: stream, dtype: complex}, {domain: message, id: cmd, optional: true}]
  outputs: [{domain: stream, dtype: byte, label: I}, {domain: stream, dtype: byte, label: Q}]

- id: reconstructor_f
  label: Reconstructor
  category: Converters
  parameters:
  - any_method
  - &bandwidth {id: bandwidth, label: Bandwidth (Hz), dtype: real, default: '4000', hide: '${ ''none'' if method == ''bandlimited'' else ''all'' }'}
  inputs: [{domain: stream, dtype: byte, label: pulses}]
  outputs: [{domain: stream, dtype: float}]
  asserts: [bandwidth > 0]
  arguments: ['method:choice', 'bandwidth:bandwidth']
  documentation: |-
    Turns a pulse stream into floats, one for each item and aligned with the encoder's input. The rate, the threshold and the rest come with the pulses.

    Bandwidth: the highest frequency in the signal. All above it is lost, and a product reaches the sum of its factors' frequencies.

- id: reconstructor_c
  label: Reconstructor (Complex)
  category: Converters
  parameters:
  - any_method
  - *bandwidth
  inputs: [{domain: stream, dtype: byte, label: I}, {domain: stream, dtype: byte, label: Q}]
  outputs: [{domain: stream, dtype: complex}]
  asserts: [bandwidth > 0]
  arguments: ['method:choice', 'bandwidth:bandwidth']
  documentation: |-
    Turns I and Q pulse streams into complex samples, one for each item and aligned with the encoder's input. The rate, the threshold and the rest come with the pulses.

    Bandwidth: the highest frequency in the signal. All above it is lost, and a product reaches the sum of its factors' frequencies.

- id: constant_source
  label: Constant Source
  category: Sources
  fires: true
  parameters:
  - *samp_rate
  - *threshold
  - {id: value, label: Value (V), dtype: real, default: '1'}
  - &clock_constant_source {id: clock, label: 'Timestamp Clock (s, 0 = exact)', dtype: real, default: '0', category: Advanced, hide: part}
  - &max_interval_constant_source {id: max_interval, label: 'Max Interval (s, 0 = 2048 samples)', dtype: real, default: '0', category: Advanced, hide: part}
  - &pulses_per_tag_constant_source {id: pulses_per_tag, label: Pulses per Tag, category: Advanced, dtype: int, default: '2048', hide: part}
  inputs: [{domain: message, id: cmd, optional: true}]
  outputs: [{domain: stream, dtype: byte}]
  asserts: [pulses_per_tag >= 1]
  arguments: [value, 'pulses_per_tag:whole']
  setters: [value]
  documentation: |-
    The endless pulse stream of a constant. With a Value of 1 it is the reference train, the identity of multiplication. Put an IFC Throttle after it if nothing else sets the pace.

    Value: may change while running.
    The other parameters are those of IFC Encoder.

- id: oscillator
  label: Oscillator
  category: Sources
  fires: true
  parameters:
  - *samp_rate
  - *threshold
  - {id: frequency, label: Frequency (Hz), dtype: real, default: '1000'}
  - {id: amplitude, label: Amplitude (V), dtype: real, default: '1'}
  - {id: phase, label: Phase (rad), dtype: real, default: '0', hide: '${ ''none'' if phase else ''part'' }'}
  - *clock_constant_source
  - *max_interval_constant_source
  - *pulses_per_tag_constant_source
  inputs: [{domain: message, id: cmd, optional: true}]
  outputs: [{domain: stream, dtype: byte, label: I}, {domain: stream, dtype: byte, label: Q, optional: true}]
  asserts: [abs(frequency) <= 16 * samp_rate, pulses_per_tag >= 1]
  arguments: [frequency, amplitude, phase, 'pulses_per_tag:whole']
  setters: [frequency, amplitude, phase]
  documentation: |-
    The endless I and Q pulse streams of a complex tone. I is the cosine and Q the sine. Put an IFC Throttle after it if nothing else sets the pace.

    Frequency: of either sign. It, Amplitude and Phase may change while running, also by a message to cmd.
    Threshold: 0 makes steady trains, of the tone's samples. Otherwise the tone is never sampled, and each output has 0.64 × amplitude / (threshold × frequency) pulses a cycle. Give it 10 or more.
    The other parameters are those of IFC Encoder.

- id: joint_reconstructor
  label: Joint Reconstructor
  category: Converters
  parameters:
  - {id: num_inputs, label: Num Inputs, dtype: int, default: '2', hide: part}
  - {id: bandwidth, label: Bandwidth (Hz), dtype: real, default: '4000'}
  inputs: [{domain: stream, dtype: byte, multiplicity: '${ num_inputs }'}]
  outputs: [{domain: stream, dtype: float}]
  asserts: [num_inputs >= 1, bandwidth > 0]
  arguments: ['num_inputs:whole', bandwidth]
  documentation: |-
    Turns the pulse streams of several converters into the one signal that they all saw, a float for each item. Each may be too slow for the signal by itself. They may differ in everything but their sample rate. The output ends with the shortest input, and is up to 80 / bandwidth late.

    Bandwidth: the highest frequency in the signal. Together the converters must fire faster than twice this, and at different moments.

- id: negator
  label: Negator
  category: Arithmetic
  inputs: [{domain: stream, dtype: byte}]
  outputs: [{domain: stream, dtype: byte}]
  arguments: []
  documentation: |-
    Turns every pulse over. The times and the parameters stay as they are, so it is exact.

- id: delay_line
  label: Delay Line
  category: Filters and Integrals
  parameters:
  - {id: seconds, label: Delay (s), dtype: real, default: '0', hide: '${ ''part'' if samples and not seconds else ''none'' }'}
  - {id: samples, label: Delay (samples), dtype: real, default: '0', hide: '${ ''part'' if seconds and not samples else ''none'' }'}
  inputs: [{domain: stream, dtype: byte}, {domain: message, id: cmd, optional: true}]
  outputs: [{domain: stream, dtype: byte}]
  asserts: [seconds >= 0, samples >= 0]
  arguments: [seconds, samples]
  setters: [set_delay=seconds, samples]
  documentation: |-
    The same pulses, later. Nothing is fired again, so it is exact. Gaps and changes of threshold move with the pulses; other blocks' tags stay at their items.

    Delay: the sum of the two fields, up to 2^24 sample periods, fractions of a sample included. Both may change while running.

- id: rate_changer
  label: Rate Changer
  category: Filters and Integrals
  parameters:
  - {id: interpolation, label: Interpolation, dtype: int, default: '1'}
  - {id: decimation, label: Decimation, dtype: int, default: '1'}
  inputs: [{domain: stream, dtype: byte}]
  outputs: [{domain: stream, dtype: byte}]
  asserts: [interpolation >= 1, decimation >= 1]
  arguments: ['interpolation:whole', 'decimation:whole']
  documentation: |-
    The same pulses, at the same times in seconds, on a slower or faster stream. It filters nothing and fires nothing, so use it to join streams of different rates, or to choose a reconstructor's rate. To have fewer pulses, decimate in an IFC FIR Filter or an IFC Channel Filter.

    Interpolation: multiplies the rate of the items.
    Decimation: divides it.

- id: inner_product
  label: Inner Product
  category: Filters and Integrals
  parameters:
  - {id: window, label: Window (s), dtype: real, default: '0.01'}
  - method
  inputs: [{domain: stream, dtype: byte, multiplicity: 2}]
  outputs: [{domain: stream, dtype: float}]
  asserts: [window > 0]
  arguments: [window, 'method:choice']
  documentation: |-
    The integral of the product of two pulse streams, in V²·s, from their pulse times alone. It gives one float for each window, so its output rate is 1 / Window. Connect one stream to both inputs for its energy.

    Window: one sample period or more, and not only whole ones. A finite stream's last window may be shorter.

- id: file_sink
  label: File Sink
  category: Sinks
  parameters:
  - {id: path, label: File, dtype: file_save, default: pulses.ifc}
  - {id: iq, label: Signal, dtype: enum, default: 'False', options: ['False', 'True'], option_labels: [Real, I and Q], option_attributes: {rails: [1, 2]}}
  - {id: channels, label: Channels, dtype: int, default: '1', hide: part}
  - {id: center_freq, label: 'Centre Frequency (Hz, 0 = from tags)', category: Advanced, dtype: real, default: '0', hide: part}
  inputs: [{domain: stream, dtype: byte, multiplicity: '${ channels * iq.rails }'}]
  asserts: [len(path) > 0, channels >= 1]
  arguments: ['path:text', 'channels:whole', 'iq:flag', 'center_freq:optional']
  documentation: |-
    Records pulse streams in an .ifc file: every pulse exactly, with parameters, gaps, radio time and centre frequency. The stock File Sink loses the pulses, which travel in tags.

    File: replaced when the flowgraph runs. After a crash it opens up to about the last second.
    Signal: with I and Q, each channel has two inputs, I first.
    Centre Frequency: for a source that sends no rx_freq tag.

    A timestamp clock in the encoder makes the file far smaller.

- id: file_source
  label: File Source
  category: Sources
  parameters:
  - {id: path, label: File, dtype: file_open, default: pulses.ifc}
  - {id: num_outputs, label: Outputs, dtype: int, default: '1', hide: part}
  - {id: repeat, label: Repeat, dtype: enum, default: 'False', options: ['False', 'True'], option_labels: ['No', 'Yes']}
  - {id: start, label: Start (s), dtype: real, default: '0', hide: '${ ''none'' if start else ''part'' }'}
  - {id: samp_rate, label: 'Sample Rate (Hz, 0 = the file''s)', category: Advanced, dtype: real, default: '0', hide: part}
  - {id: pulses_per_tag, label: Pulses per Tag, category: Advanced, dtype: int, default: '2048', hide: part}
  outputs: [{domain: stream, dtype: byte, multiplicity: '${ num_outputs }'}]
  asserts: [len(path) > 0, num_outputs >= 1, start >= 0, samp_rate >= 0, pulses_per_tag >= 1]
  arguments: ['path:text', 'repeat:flag', start, 'samp_rate:rate', 'pulses_per_tag:whole']
  documentation: |-
    Plays an .ifc file, with its changes, gaps, radio time and centre frequency. Put an IFC Throttle after it to play at the true pace.

    Outputs: one for each channel, or two for I and Q. With fewer, the first are played.
    Repeat: play for ever. The integrator starts afresh with each pass.
    Start: where to begin, from the beginning of the file.
    Sample Rate: only for trains written by ifc.save, which play at any rate.

    A file that is cut off or damaged plays up to that place, and the log says so.

- id: pdu_to_pulses
  label: PDU to Pulses
  category: Sources
  parameters:
  - {id: max_pulses, label: Max Pulses Waiting, category: Advanced, dtype: int, default: 2**24, hide: part}
  inputs: [{domain: message, id: pdus}]
  outputs: [{domain: stream, dtype: byte}]
  asserts: [max_pulses >= 1]
  arguments: ['max_pulses:whole']
  documentation: |-
    Makes a pulse stream of the PDUs from IFC Pulses to PDU. The stream stands still while none come, and has a gap where some are missing. A malformed PDU is reported and dropped.

    Max Pulses Waiting: messages cannot slow their sender, so PDUs are dropped while this many pulses wait for room in the output. Throttle a source that has no pace of its own.

- id: pulses_to_pdu
  label: Pulses to PDU
  category: Sinks
  inputs: [{domain: stream, dtype: byte}]
  outputs: [{domain: message, id: pdus}]
  arguments: []
  documentation: |-
    Sends a pulse stream as PDUs: one for each pulse tag, and empty ones for silence. IFC PDU to Pulses restores the stream exactly.

    A PDU's vector holds the pulse times as float64, in items after "offset". Its metadata holds the polarities, the train's parameters, and "items", the time until the next PDU.

- id: probe
  label: Probe
  category: Sinks
  parameters:
  - {id: interval, label: Interval (s), dtype: real, default: '1.0'}
  inputs: [{domain: stream, dtype: byte}]
  outputs: [{domain: message, id: stats, optional: true}]
  asserts: [interval > 0]
  arguments: [interval]
  documentation: |-
    Measures a pulse stream. Read it with a Function Probe, whose Function Name is pulse_rate, pulses, items, saturations, gaps or threshold. After each interval, the stats port sends a dictionary of all six.

    Interval: the time over which the pulse rate is measured, by the stream's own clock.

- id: train_sink
  label: Train Sink
  category: Sinks
  parameters:
  - {id: max_pulses, label: Max Pulses, dtype: int, default: 2**25}
  inputs: [{domain: stream, dtype: byte}]
  asserts: [max_pulses >= 1]
  arguments: ['max_pulses:whole']
  documentation: |-
    Collects a pulse stream in memory. In a Python Snippet, self.ID.train() gives the PulseTrain so far, with its changes, gaps, radio time and centre frequency.

    Max Pulses: the train ends there, with a warning, and later input is discarded. A pulse takes 9 bytes.

- id: train_source
  label: Train Source
  category: Sources
  parameters:
  - {id: train, label: Train, dtype: raw, default: 'ifc.encode([0.5] * 1000, samp_rate, 1 / samp_rate)'}
  - {id: samp_rate, label: 'Sample Rate (Hz, 0 = the train''s)', dtype: real, default: '0', hide: '${ ''none'' if samp_rate else ''part'' }'}
  - {id: repeat, label: Repeat, dtype: enum, default: 'False', options: ['False', 'True'], option_labels: ['No', 'Yes']}
  - {id: pulses_per_tag, label: Pulses per Tag, category: Advanced, dtype: int, default: '2048', hide: part}
  outputs: [{domain: stream, dtype: byte}]
  asserts: ['hasattr(train, ''polarities'')', samp_rate > 0 or (samp_rate == 0 and train.samp_rate is not None), pulses_per_tag >= 1]
  make: |-
    ifc.train_source(${train}, (${samp_rate}) or None, ${repeat}, ${pulses_per_tag})
  cpp_make: |-
    this->${id} = gr::ifc::train_source::make(
        ${cpp.train_arguments(train, samp_rate, repeat.lower())},
        ${cpp.whole(pulses_per_tag)});
  documentation: |-
    Plays a PulseTrain as a pulse stream, with its changes, gaps, radio time and centre frequency. Put an IFC Throttle after it to play at the true pace.

    Train: a Python expression, such as ifc.encode(...) or ifc.PulseTrain(...). Generated C++ holds its pulses as a table, so play a long one from a file.
    Sample Rate: of the stream. Pulses keep their times at any rate.
    Repeat: play for ever. The integrator starts afresh with each pass.

- id: throttle
  label: Throttle
  category: Sources
  flags: [throttle]
  parameters:
  - {id: type, label: Type, dtype: enum, default: byte, options: [byte, float, complex], option_labels: [Pulses, Float, Complex], option_attributes: {size: [1, 4, 8]}, hide: part}
  - {id: samp_rate, label: Sample Rate (Hz), dtype: real, default: samp_rate}
  inputs: [{domain: stream, dtype: '${ type }'}]
  outputs: [{domain: stream, dtype: '${ type }'}]
  asserts: [samp_rate > 0]
  imports: [from gnuradio import blocks]
  make: |-
    blocks.throttle(${type.size}, ${samp_rate})
  cpp_make: |-
    this->${id} = gr::blocks::throttle::make(${type.size}, ${cpp.real(samp_rate)});
  cpp_header: gnuradio/blocks/throttle.h
  cpp_class: blocks::throttle
  setters: [set_sample_rate=samp_rate]
  documentation: |-
    Sets the pace of a flowgraph that has no radio or sound card. It passes pulses or samples unchanged.

    It is GNU Radio's own throttle. Companion has two blocks for that: early releases of 3.10 lack one, and later ones call the other deprecated. A flowgraph with this block opens cleanly in all of them.

- id: qtgui_pulse_sink
  label: QT GUI Pulse Sink
  category: Sinks
  flags: [need_qt_gui]
  parameters:
  - {id: title, label: Title, dtype: string, default: '""', hide: '${ ''none'' if title else ''part'' }'}
  - {id: num_inputs, label: Num Inputs, dtype: int, default: '1', hide: part}
  - {id: labels, label: Labels (a list), dtype: raw, default: '[]', hide: part}
  - {id: span, label: Span (s), dtype: real, default: '0.01'}
  - {id: style, label: Style, dtype: enum, default: stems, options: [stems, raster], option_labels: [Stems, Raster]}
  - {id: gui_hint, label: GUI Hint, dtype: gui_hint, hide: part}
  - {id: update_time, label: Update Period (s), category: Advanced, dtype: real, default: '0.1', hide: part}
  inputs: [{domain: stream, dtype: byte, multiplicity: '${ num_inputs }'}]
  asserts: [num_inputs >= 1, span > 0, update_time > 0, 'isinstance(labels, (list, tuple)) and len(labels) <= num_inputs']
  imports: [from gnuradio.ifc import qtgui as ifc_qtgui]
  make: |-
    <% win = 'self._%s_win' % id %>\
    ifc_qtgui.pulse_sink(${num_inputs}, ${span}, "${style}", ${title}, ${labels}, ${update_time})
    ${win} = self.${id}.qwidget()
    ${gui_hint() % win}
  setters: [span]
  documentation: |-
    Draws pulse streams at their true times, one lane for each input: positive pulses up, negative ones down, and an orange bar where input was lost. Beside each lane is its pulse rate. The sample rate comes with the pulses.

    Span: the time across the plot. The mouse wheel changes it too, and a right click stops the display.
    Style: where pulses share a column of pixels, their number sets the height of a stem, or the shade of a raster's tick.
    Labels: names for the inputs, such as ["I", "Q"].

- id: burst_sink
  label: Bursts to PDU
  category: Sinks
  parameters:
  - {id: iq, label: Signal, dtype: enum, default: 'True', options: ['False', 'True'], option_labels: [Real, I and Q]}
  - {id: max_samples, label: Max Samples, dtype: int, default: 2**22, hide: part, help: 'a longer burst is sent in several PDUs.'}
  inputs: [{domain: stream, dtype: byte, multiplicity: "${ 2 if iq == 'True' else 1 }"}]
  outputs: [{domain: message, id: pdus, optional: true}]
  asserts: [max_samples >= 1]
  arguments: ['iq:flag', 'max_samples:whole']
  documentation: |-
    Sends each burst of a gated train as a PDU of samples, for PDU to Tagged Stream and stock decoders. Its metadata has time in seconds, offset in items, samp_rate, complete, and the radio's rx_time and rx_freq.

- id: hardware_model
  label: Hardware Model
  category: Arithmetic
  parameters:
  - {id: text, label: Formula, dtype: string, default: a*b, help: 'of + - *, numbers, abs, min, max and comparisons.'}
  - {id: inputs, label: Inputs, dtype: raw, default: "['a', 'b']", help: 'their names, in the order of the ports.'}
  - {id: threshold, label: Threshold (V·s), dtype: real, default: '1e-3', help: 'that of the encoders, as are Leak and Bias.'}
  - {id: clock, label: Clock (s), dtype: real, default: '1e-6', help: "the length of the circuit's tick."}
  - {id: peak, label: Peak (V), dtype: real, default: '3', help: 'the largest input.'}
  - {id: leak, label: Leak (1/s), dtype: real, default: '0', hide: part}
  - {id: bias, label: Bias (V), dtype: real, default: '0', hide: part}
  - {id: max_interval, label: 'Max Interval (s, 0 = automatic)', dtype: real, default: '0', hide: part}
  - {id: output_threshold, label: 'Output Threshold (V·s, 0 = the same)', dtype: real, default: '0', hide: part}
  - {id: level_bits, label: Level Bits (0 = automatic), dtype: int, default: '0', help: "of each input's level."}
  - {id: word_bits, label: Word Bits (0 = automatic), dtype: int, default: '0', help: "of each result in the formula."}
  inputs: [{domain: stream, dtype: byte, multiplicity: '${ len(inputs) }'}]
  outputs: [{domain: stream, dtype: byte}]
  asserts: [len(inputs) >= 1, threshold > 0, clock > 0, peak > 0]
  make: |-
    ifc.hardware_model(${text}, ${threshold}, ${clock}, ${peak}, leak=${leak}, bias=${bias}, max_interval=(${max_interval}) or None, output_threshold=(${output_threshold}) or None, level_bits=(${level_bits}) or None, word_bits=(${word_bits}) or None, inputs=${inputs})
  documentation: |-
    Runs the bit-true model of the circuit that gr_ifc hardware writes, so that you hear or see what its word lengths do. The circuit's latency is taken off, and an overflow is tagged ifc_saturated.
