# SPDX-License-Identifier: GPL-3.0-or-later
"""Broadcast FM made and received by the stock blocks, for the tests and the benchmark."""

import contextlib
import io

import numpy as np
from gnuradio import analog, blocks, filter, gr
from scipy import linalg, signal

RATE, AUDIO_RATE, OFFSET = 2_400_000, 48_000, 300e3


def through(source, *chain, sink):
    top = gr.top_block()
    top.connect(source, *chain, sink)
    top.run()
    return np.array(sink.data())


def transmit(audio):
    with contextlib.redirect_stdout(io.StringIO()):
        transmitter = analog.wfm_tx(AUDIO_RATE, RATE // 5)
    z = through(blocks.vector_source_f(audio), transmitter, sink=blocks.vector_sink_c())
    return signal.resample_poly(z, 5, 1, window=("kaiser", 10))


def broadcast(audio):
    """A station at OFFSET, and one as strong 400 kHz below it that plays the audio backwards."""
    turns = np.arange(len(audio) * RATE // AUDIO_RATE) / RATE
    stations = ((audio, OFFSET), (audio[::-1], OFFSET - 400e3))
    return sum(transmit(x) * np.exp(2j * np.pi * hertz * turns) for x, hertz in stations) / 2


def with_noise(z, decibels):
    """`decibels` is one station's power over that of the noise in 200 kHz."""
    power = 0.25 * 10 ** (-decibels / 10) * RATE / 200e3
    return z + np.random.default_rng(1).normal(0, np.sqrt(power / 2), (len(z), 2)) @ [1, 1j]


def stock_receiver():
    taps = filter.firdes.low_pass(1, RATE, 100e3, 30e3)
    return filter.freq_xlating_fir_filter_ccf(10, taps, OFFSET, RATE), analog.wfm_rcv(RATE / 10, 5)


def receive(z, *chain):
    return through(blocks.vector_source_c(z), *chain, sink=blocks.vector_sink_f())


def audio_snr(sent, heard, taps=128):
    """In dB. Delay, gain and the filters' ripple are no noise, so a short FIR filter is fitted."""
    n = min(len(sent), len(heard))
    sent, heard = sent[:n].astype(float), heard[:n].astype(float)
    delay = signal.correlate(heard, sent)[n - 1 : n + 500].argmax()
    kept = np.arange(1000, n - 1000)
    columns = sent[kept[:, None] - delay + np.arange(taps) - taps // 2]
    fitted = columns @ linalg.lstsq(columns, heard[kept], lapack_driver="gelsy")[0]
    return 10 * np.log10(np.sum(fitted**2) / np.sum((heard[kept] - fitted) ** 2))
