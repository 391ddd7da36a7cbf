# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example compiles with grcc, and those that need no hardware give the right results."""

import contextlib
import subprocess

import numpy as np
import pytest
import radios
from gnuradio import audio, blocks, ifc, soapy
from graph_support import Gate, wait
from qt_support import application, window_class
from support import DEADLINE, ROOT

EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))
FREE_PORT = "tcp://127.0.0.1:*"


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    done = subprocess.run(
        ["grcc", "-o", folder, *EXAMPLES], capture_output=True, text=True, timeout=DEADLINE
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return folder


@pytest.fixture
def example(compiled, monkeypatch):
    """A function that makes an example's top block."""
    application()
    monkeypatch.syspath_prepend(compiled)  # for Embedded Python Blocks
    return lambda name, **options: window_class(compiled / f"{name}.py")(**options)


def tap(top, block):
    gate = Gate()
    top.connect(block, gate)
    return gate


@contextlib.contextmanager
def running(top):
    top.show()
    top.start()
    try:
        yield
        application().processEvents()
    finally:
        top.stop()
        wait(top)
        top.hide()


def pulse_rates(sink):
    sweep = sink.snapshot()
    return [strokes["count"].sum() / sweep.span for strokes in sweep.strokes()]


def tone(samples, hertz, rate):
    """The amplitude at one frequency."""
    turns = np.exp(-2j * np.pi * hertz * np.arange(len(samples)) / rate)
    return 2 * abs(np.mean(samples * turns))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_it_compiles_to_python_and_the_manual_lists_it(compiled, path):
    source = (compiled / f"{path.stem}.py").read_text()
    compile(source, path.name, "exec")
    assert "ifc." in source
    assert any(path.name in page.read_text() for page in (ROOT / "docs").rglob("*.md"))


def test_the_product_is_right_and_follows_its_sliders(example):
    top = example("pulse_product")
    gate, sweep = tap(top, top.reconstructor), 8000
    with running(top):
        gate.wait_for(4 * sweep)
        top.set_amplitude_y(-1)
        top.set_threshold(0.1)
        top.set_leak(0)
        gate.wait_for(16 * sweep)  # more than the buffers hold
    result = gate.data()
    square = np.sin(24 * np.pi * np.arange(len(result)) / 96000) ** 2
    before, after = slice(sweep, 3 * sweep), slice(-3 * sweep, -sweep)
    assert ifc.snr(6 * square[before], result[before]) > 27
    assert ifc.snr(-2 * square[after], result[after]) > 35
    # Without leak, a train has its mean level over the threshold in pulses a second.
    levels = np.array([4 / np.pi, 2 / np.pi, 1])
    np.testing.assert_allclose(pulse_rates(top.pulse_sink), levels / 1e-4, rtol=0.01)


def test_the_product_switches_to_steady_trains_and_back_with_its_leak(example):
    top = example("pulse_product")
    gate, sweep = tap(top, top.reconstructor), 8000
    exact, ends = tap(top, top.exact), []
    with running(top):
        for sparse in (0, 1):
            top.set_sparse(sparse)
            gate.wait_for(16 * sweep)  # more than the buffers hold
            ends.append(min(gate.count, exact.count))
    wanted, result = exact.data(), gate.data()
    steady, sparse = (ifc.snr(wanted[end - sweep : end], result[end - sweep : end]) for end in ends)
    assert steady > 120
    assert 27 < sparse < 31
    assert (top.encoder_x.threshold(), top.encoder_x.leak()) == (1e-3, 40)


def test_the_python_block_measures_the_frequency(example):
    top = example("python_block")
    top.set_frequency(73)
    gate = tap(top, top.meter)
    with running(top):
        gate.wait_for(24000)
    # The first pulse after a zero crossing comes within 0.7 ms of it.
    assert gate.data()[-1] == pytest.approx(73, rel=0.05)
    assert np.mean(gate.data()[12000:]) == pytest.approx(73, rel=0.02)


def test_the_subscriber_rebuilds_the_publishers_tone(example):
    sender = example("zeromq_publisher", address=FREE_PORT)
    sent = sender.publisher.last_endpoint()
    receiver = example("zeromq_subscriber", address=sent)
    gate = tap(receiver, receiver.reconstructor)
    with running(sender), running(receiver):
        gate.wait_for(36000)
    assert tone(gate.data()[12000:36000], 20, 48000) == pytest.approx(1, abs=0.02)
    assert pulse_rates(receiver.pulse_sink) == pytest.approx([2 / np.pi / 0.25e-3], rel=0.02)


@pytest.fixture
def on_replay(example, monkeypatch, tmp_path):
    """Like `example`, with a device that plays `x` in place of the RTL-SDR."""

    def make(name, x):
        device, source = radios.replay(tmp_path / "capture.cf32", x), soapy.source

        def replay_instead(wanted, *rest):
            assert wanted == "driver=rtlsdr"
            return source(device, *rest)

        monkeypatch.setattr(soapy, "source", replay_instead)
        return example(name)

    return make


@pytest.fixture
def receiver(on_replay):
    """The Soapy example, and the power of one pass of what its device plays."""
    x = (np.random.default_rng(0).normal(0, 0.3, 50000).view(complex)).astype(np.complex64)
    return on_replay("soapy_receiver", x), abs(x.astype(complex)) ** 2


def test_the_soapy_receiver_gives_the_power_of_a_replayed_signal(receiver):
    top, power = receiver
    gate = tap(top, top.reconstructor)
    with running(top):
        gate.wait_for(len(power))
        top.set_freq(868.3)
        top.set_gain(12)
    assert (top.radio.get_frequency(0), top.radio.get_gain(0, "TUNER")) == (868.3e6, 12)
    assert ifc.snr(power, gate.data()[: len(power)]) > 120


def test_the_soapy_receiver_switches_to_the_papers_converter_and_back(receiver):
    top, power = receiver
    gate = tap(top, top.reconstructor)

    def snr_once_settled():
        gate.wait_for(250_000)  # more than the buffers hold
        result = gate.data()
        return ifc.snr(np.resize(power, len(result))[-len(power) :], result[-len(power) :])

    with running(top):
        top.set_threshold(0.02)
        assert snr_once_settled() > 120
        top.set_sparse(1)
        assert 20 < snr_once_settled() < 40
        assert top.encoder.threshold() == 0.02 / 250e3
        top.set_target_rate(500)
        top.set_sparse(0)
        assert snr_once_settled() > 120
        top.set_sparse(1)
        assert top.encoder.target_rate() == 500e3


def test_the_fm_receiver_plays_a_tone_through_retunes_and_either_converter(on_replay, monkeypatch):
    t = np.arange(24_000) / 2.4e6
    monkeypatch.setattr(audio, "sink", lambda *_: blocks.null_sink(4))
    top = on_replay(
        "fm_receiver", 0.1 * np.exp(2j * np.pi * 250e3 * t + 30j * np.sin(2e3 * np.pi * t))
    )
    gate = tap(top, top.reconstructor)

    def snr_once_settled():
        gate.wait_for(48_000)
        heard = gate.data()[-4800:].astype(float)
        size = tone(heard, 1000, 48000)
        assert size == pytest.approx(0.4 / abs(1 + 2j * np.pi * 0.075), rel=0.02)
        return -10 * np.log10(2 * np.mean(heard**2) / size**2 - 1 + 1e-12)

    with running(top):
        top.set_station(88.1)
        assert snr_once_settled() > 70
        top.set_sparse(1)
        assert snr_once_settled() > 30
        assert (top.encoder.bias(), top.encoder.target_rate()) == (0, 4.8e6)
        top.set_sparse(0)
        assert snr_once_settled() > 70
    assert (top.radio.get_frequency(0), top.encoder.gaps()) == (87.85e6, 0)
