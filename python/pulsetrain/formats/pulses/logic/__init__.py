# SPDX-License-Identifier: GPL-3.0-or-later
"""Pulses as the edges of wires, in the files of logic analysers and simulators."""
