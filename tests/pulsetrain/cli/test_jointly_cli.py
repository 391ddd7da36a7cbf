# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_ifc encode --interpolation bandlimited, and decode --jointly."""

import numpy as np
import pulsetrain as pt
import pytest
from tone_support import Tones

X = Tones.random(0)
SAMPLES = X(np.arange(1000) / 200)
DECODE = "--bandwidth 32 --datatype f64 -o y.npy"


def encode(sh, name, threshold, x=SAMPLES):
    np.save("x.npy", x)
    sh(f"encode x.npy --rate 200 --threshold {threshold} --bias 3.5 -o {name} "
       "--interpolation bandlimited")  # fmt: skip


def test_one_converter_just_above_the_nyquist_rate(sh):
    encode(sh, "a.ifc", 0.045)
    sh(f"decode a.ifc --method bandlimited {DECODE}")
    assert X.middle_snr(np.load("y.npy"), 200) > 120


def test_several_files_end_with_the_shortest(sh):
    encode(sh, "a.ifc", 0.07)
    encode(sh, "b.ifc", 0.083, SAMPLES[:900])
    sh(f"decode a.ifc b.ifc --jointly {DECODE}")
    y = np.load("y.npy")
    assert y.shape == (900,)
    assert X.middle_snr(y, 200) > 120


def test_the_channels_of_a_saved_file_and_a_table(sh):
    pt.save("two.ifc", [X.train(0.45, 4), X.train(0.52, 4)])
    pt.formats.write_pulses("third.csv", X.train(0.6, 4, start=0.01))
    sh(f"decode two.ifc third.csv --jointly --rate 200 {DECODE}")
    y = np.load("y.npy")
    assert y.shape == (800,)
    assert X.middle_snr(y, 200) > 120


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("a.ifc", "add --jointly"),
        ("--jointly", "needs the signal's --bandwidth"),
        ("--jointly --bandwidth 32 --method hold", "leave --method hold out"),
        ("--jointly --bandwidth 32 --channel 0", "leave --channel out"),
        ("z.ifc --jointly --bandwidth 32", "one is complex"),
    ],
)
def test_what_cannot_be_done_is_named(more, words, sh):
    encode(sh, "a.ifc", 0.07)
    encode(sh, "z.ifc", 0.07, SAMPLES * 1j)
    sh(f"decode a.ifc {more} -o y.npy", 1)
    assert words in sh.notes
