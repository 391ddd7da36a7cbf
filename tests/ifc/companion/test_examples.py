# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example compiles with grcc, and those that need no hardware give the right results."""

import contextlib
import subprocess

import numpy as np
import pytest
import radios
from gnuradio import ifc, soapy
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
    assert any(path.name in page.read_text() for page in (ROOT / "docs").glob("*.md"))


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
def receiver(example, monkeypatch, tmp_path):
    """The Soapy example on the replay device, and the power of one pass of what that plays."""
    x = (np.random.default_rng(0).normal(0, 0.3, 50000).view(complex)).astype(np.complex64)
    device, source, asked = radios.replay(tmp_path / "capture.cf32", x), soapy.source, []

    def replay_instead(wanted, *rest):
        asked.append(wanted)
        return source(device, *rest)

    monkeypatch.setattr(soapy, "source", replay_instead)
    top = example("soapy_receiver")
    assert asked == ["driver=rtlsdr"]
    return top, abs(x.astype(complex)) ** 2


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
