# SPDX-License-Identifier: GPL-3.0-or-later
"""What a train is: its parameters, its events, its pulses and the rules of its arithmetic."""
