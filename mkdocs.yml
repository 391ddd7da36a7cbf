# SPDX-License-Identifier: GPL-3.0-or-later
site_name: gr-ifc
site_dir: build/site
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
nav:
  - index.md
  - Start here:
      - tutorial.md
      - install.md
      - pulse-trains.md
      - choosing.md
      - examples.md
  - Guides:
      - guides/arrays.md
      - guides/streams.md
      - guides/command-line.md
      - guides/algebra.md
      - guides/formulas.md
      - guides/filters.md
      - guides/rates.md
      - guides/receivers.md
      - guides/fm.md
      - guides/live.md
      - guides/bursts.md
      - guides/in-and-out.md
      - guides/designing.md
      - guides/chips.md
      - guides/logic-analysers.md
      - guides/hardware.md
      - guides/spike-tools.md
  - Reference:
      - reference/glossary.md
      - reference/operators.md
      - reference/blocks.md
      - reference/steady.md
      - reference/models.md
      - reference/methods.md
      - reference/radio-time.md
      - reference/formats.md
      - reference/tables.md
      - reference/file-format.md
      - reference/tag-format.md
      - reference/performance.md
      - reference/paper.md
      - reference/not-tried.md
  - Internals:
      - internals/code.md
