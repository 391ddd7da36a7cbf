# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc live, on the replay device."""

import re
import signal
import subprocess
import sys

import numpy as np
import pytest
import radios
from gnuradio import ifc
from gnuradio.ifc import live
from gnuradio.ifc.cli import main
from support import DEADLINE, ROOT

TUNING = ["--freq", "433.92M", "--rate", "250k"]


@pytest.fixture
def steady(tmp_path):
    """Makes the arguments of a device whose every sample is 0.5 - 0.25j."""
    return lambda **more: radios.replay(tmp_path / "steady.cf32", [0.5 - 0.25j], **more)


def totals(text):
    found = re.search(r"total: ([\d,]+) samples, ([\d,]+) pulses, gaps (\d+)", text)
    return [int(number.replace(",", "")) for number in found.groups()]


def test_it_runs_for_the_duration_and_counts(steady, capfd):
    device = steady(overflows="10000:50/20000:5000")
    assert main(["live", "--device", device, *TUNING, "--threshold=10u", "--duration=.2"]) == 0
    out = capfd.readouterr().out
    samples, pulses, gaps = totals(out)
    assert (samples, gaps) == (50000, 2)
    # The area over the threshold, less up to a pulse for each rail and stretch.
    assert 0 <= 0.75 * 0.2 / 10e-6 - pulses <= 6.001
    assert "433.92 MHz at 250,000 samples/s" in out
    assert re.search(r"s: [\d,]+ samples/s, [\d,]+ pulses/s, threshold 1e-05, gaps 2", out)


def test_it_records_and_overwrites_only_by_force(steady, tmp_path, capfd):
    path = tmp_path / "air.ifc"
    device = steady(overflows="10000:50")
    command = ["live", "--device", device, *TUNING, "--threshold=10u", "-o", str(path)]
    assert main([*command, "--duration=.2"]) == 0
    i, q = ifc.load(path)
    assert len(i) + len(q) == totals(capfd.readouterr().out)[1]
    assert (i.center_freq, i.stop, [c.kind for c in i.changes]) == (433.92e6, 0.2, ["gap"])
    assert main(["decode", str(path), "-o", str(tmp_path / "air.npy")]) == 0
    assert "1 gap" in capfd.readouterr().err

    assert main([*command, "--duration=.1"]) == 1
    assert ifc.load(path).i.stop == 0.2
    assert main([*command, "--duration=.1", "--force"]) == 0
    assert ifc.load(path).i.stop == 0.1


def test_exact_records_every_sample_of_a_weak_signal(tmp_path):
    z = 1e-4 * np.random.default_rng(0).standard_normal(100_000).astype("f4").view("c8")
    device, path = radios.replay(tmp_path / "weak.cf32", z), tmp_path / "air.ifc"
    command = ["live", "--device", device, *TUNING, "--exact", "--duration=.2", "-o", str(path)]
    assert main(command) == 0
    assert ifc.snr(z, ifc.reconstruct(ifc.load(path), 250e3)) > 100


def test_a_target_rate_moves_the_threshold_towards_it(steady, capfd):
    # The default threshold of 2e-7 would give 3.75 million pulses a second.
    assert main(["live", "--device", steady(), *TUNING, "--target-rate=20k", "--duration=1"]) == 0
    out = capfd.readouterr().out
    assert float(re.findall(r"threshold (\S+),", out)[-1]) > 4e-7
    assert totals(out)[1] < 3e6


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_cleanly(number, steady):
    command = [sys.executable, ROOT / "apps/gr_ifc", "live", "--device", steady(), *TUNING]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as p:
        try:
            assert any("pulses/s" in line and ": 0 samples" not in line for line in p.stdout)
            p.send_signal(number)
            out, errors = p.communicate(timeout=DEADLINE)
        finally:
            p.kill()
    assert (p.returncode, errors) == (0, "")
    samples, pulses, _ = totals(out)
    assert samples > 0 and pulses == pytest.approx(samples * 0.75 / 0.05, abs=20)


def test_finishing_drains_every_sample_to_blocks_added_to_the_rails(steady):
    receiver = live.Receiver(live.open_radio(steady(), 100e6, 250e3), threshold=1e-5)
    sink = ifc.train_sink()
    receiver.connect(receiver.rails[1], sink)
    for status in receiver.watch(0.05, DEADLINE):
        if status.samples:
            receiver.finish()
    assert status.samples == receiver.encoder.nitems_read(0)
    assert len(sink.train()) == pytest.approx(status.samples / 10, abs=1)


def test_a_device_that_falls_silent_is_reported(steady):
    receiver = live.Receiver(live.open_radio(steady(samples=5000), 100e6, 250e3), duration=10)
    with pytest.raises(OSError, match=r"no samples for 0\.2 s"):
        list(receiver.watch(0.05, patience=0.2))


def test_the_gain_is_automatic_unless_given(steady):
    assert live.open_radio(steady(), 100e6, 250e3).get_gain_mode(0)
    radio = live.open_radio(steady(), 100e6, 250e3, gain=12.5)
    assert (radio.get_gain_mode(0), radio.get_gain(0)) == (False, 12.5)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--device", "driver=ifc_absent"], "no driver 'ifc_absent'"),
        (["--device", "driver=ifc_replay,file=absent.cu8"], "no samples in file=absent.cu8"),
        (["--rate", "30M"], "no sample rate of 30000000 Hz; it offers 1000 to 20000000"),
        (["--freq", "433.92"], "no frequency of 433.92 Hz"),
        (["--gain", "51"], "no gain of 51 dB; it offers 0 to 50"),
        (["--gain", "nan"], "no gain of nan dB"),
    ],
)
def test_a_failure_names_its_cause(more, cause, steady, capfd):
    assert main(["live", "--device", steady(), *TUNING, "--duration=1m", *more]) == 1
    assert cause in capfd.readouterr().err


@pytest.mark.parametrize(
    "device",
    ["", "rtlsdr", "serial=1", "driver=", "driver=a,driver", "driver=remote", "driver=uhd,type=x"],
)
def test_arguments_that_invite_a_search_never_reach_soapy(device, monkeypatch):
    monkeypatch.setattr(live.soapy, "source", lambda *_: pytest.fail("a device was opened"))
    with pytest.raises(ValueError, match="search"):
        live.open_radio(device, 100e6, 250e3)


def test_arguments_that_name_a_device_pass():
    assert live.check_device("serial=1, driver = rtlsdr") == "rtlsdr"
    assert live.check_device("driver=uhd,type=b200") == "uhd"


def test_help_has_examples(capsys):
    with pytest.raises(SystemExit):
        main(["live", "--help"])
    assert "examples:\n  gr_ifc live " in capsys.readouterr().out
