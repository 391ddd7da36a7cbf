# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc live, on the replay device."""

import json
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
import radios
from gnuradio import blocks, gr, ifc
from gnuradio.ifc import live
from gnuradio.ifc.cli import main
from graph_support import Graph
from pulsetrain.backports import iso_datetime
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
        (["--freq", "2.1G"], "it offers 1000000 to 2000000000, and tuned to 2000000000"),
        (["--freq", "990k"], "no frequency of 990000 Hz"),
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


@pytest.fixture
def stand_in(monkeypatch):
    """Makes every source open this device, whatever driver it names. Gives the stream arguments."""
    source, offered = live.soapy.source, []

    def use(device):
        def make(_, *more):
            offered.append(more[3])
            return source(device, *more)

        monkeypatch.setattr(live.soapy, "source", make)
        return offered

    return use


@pytest.mark.parametrize(("rate", "samples"), [(250e3, 8192), (1.024e6, 32768), (2.4e6, 65536)])
def test_an_rtl_sdr_gets_buffers_of_about_a_thirtieth_of_a_second(rate, samples, steady):
    graph, radio = Graph(), live.open_radio(steady(like="rtlsdr"), 100e6, rate)
    graph.feed(blocks.vector_sink_c(), graph.feed(blocks.head(gr.sizeof_gr_complex, 1), radio))
    graph.finish()
    assert radio.max_noutput_items() == samples  # gr-soapy sets it to the driver's buffer


def test_a_driver_that_refuses_bufflen_opens_without_it(steady, stand_in):
    offered = stand_in(steady(like="lime"))
    assert live.open_radio("driver=ifc_replay", 100e6, 250e3).get_frequency(0) == 100e6
    assert offered == ["bufflen=16384", ""]


@pytest.mark.parametrize("direct", [0, 2])
def test_an_rtl_sdr_tunes_below_its_reported_range(direct, steady, tmp_path, capfd):
    device, path = steady(like="rtlsdr", direct_samp=direct), tmp_path / "hf.ifc"
    tuning = ["--freq=7.1M", "--rate=250k", "--duration=10m"]
    assert main(["live", "--device", device, *tuning, "-o", str(path)]) == 0
    out, errors = capfd.readouterr()
    assert "receiving 7.1 MHz" in out and ifc.load(path).i.center_freq == 7.1e6
    assert ("may not have locked; most RTL-SDRs need direct_samp=2" in errors) == (not direct)


@pytest.mark.parametrize("freq", [2e9, 433.92, -7.1e6, np.nan, np.inf])
def test_a_frequency_that_an_rtl_sdr_cannot_have_is_refused(freq, steady):
    with pytest.raises(ValueError, match=r"no frequency of .* it offers 24000000 to 1764000000"):
        live.open_radio(steady(like="rtlsdr"), freq, 250e3)


def test_a_limesdrs_losses_are_said_to_be_uncounted(steady, stand_in, capfd):
    offered = stand_in(steady(like="lime", overflows="1000:500"))
    assert main(["live", "--device=driver=lime", *TUNING, "--duration=20m"]) == 0
    out = capfd.readouterr().out
    assert "LimeSDR's driver reports no overflows, so lost samples cannot be counted" in out
    assert "gaps 0; any lost samples were not counted" in out
    assert offered == [""]


def test_plutos_search_is_announced_before_it_begins(monkeypatch, capfd):
    def never_open(*_):
        assert "searches the network" in capfd.readouterr().err
        raise RuntimeError("not opened")

    monkeypatch.setattr(live.soapy, "source", never_open)
    assert main(["live", "--device=driver=plutosdr", *TUNING]) == 1
    assert "not opened" in capfd.readouterr().err


def test_the_radios_time_can_be_ignored(steady, tmp_path, capfd):
    device, path = steady(overflows="1000:500", epoch=1_700_000_000 * 10**9), tmp_path / "a.ifc"
    command = ["live", "--device", device, *TUNING, "--duration=20m", "-o", str(path)]
    assert main([*command, "--ignore-radio-time"]) == 0
    assert "gaps 0; any lost samples were not counted" in capfd.readouterr().out
    i = ifc.load(path).i
    assert (i.anchors, i.changes, i.stop, i.center_freq) == ((), (), 0.02, 433.92e6)


def test_a_retune_before_the_start_is_what_is_recorded(steady, tmp_path):
    receiver = live.Receiver(live.open_radio(steady(), 100e6, 250e3), duration=0.01)
    receiver.record(tmp_path / "a.ifc")
    receiver.radio.set_frequency(0, 101e6)
    list(receiver.watch(0.05, DEADLINE))
    assert ifc.load(tmp_path / "a.ifc").i.center_freq == 101e6


@pytest.mark.parametrize("kind", [{"like": "rtlsdr"}, {"clock": "false"}, {"epoch": 10**15}])
def test_a_radio_with_no_date_is_recorded_with_the_hosts(kind, steady, tmp_path, capfd):
    path, meta = str(tmp_path / "a.ifc"), tmp_path / "a.sigmf-meta"
    device = steady(**kind)
    before = time.time()
    assert main(["live", "--device", device, *TUNING, "--duration=.1", "-o", path]) == 0
    after = time.time()
    assert main(["decode", path, "-o", str(meta)]) == 0
    date = iso_datetime(json.loads(meta.read_text())["captures"][0]["core:datetime"])
    assert before <= date.timestamp() <= after
    assert main(["info", path]) == 0
    assert f"starts at {date:%Y-%m-%dT%H:%M:%S}" in capfd.readouterr().out


def test_help_has_examples(capsys):
    with pytest.raises(SystemExit):
        main(["live", "--help"])
    assert "examples:\n  gr_ifc live " in capsys.readouterr().out
