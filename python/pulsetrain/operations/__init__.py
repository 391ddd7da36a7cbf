# SPDX-License-Identifier: GPL-3.0-or-later
"""The array functions. `pulsetrain` offers them all under their own names."""
