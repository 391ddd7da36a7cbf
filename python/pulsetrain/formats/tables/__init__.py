# SPDX-License-Identifier: GPL-3.0-or-later
"""What the readers of CSV and MATLAB files share: layouts, conventions and columns of times."""
