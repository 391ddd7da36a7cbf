# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/generate. Do not edit.
id: "ifc_qtgui_pulse_sink"
label: "IFC QT GUI Pulse Sink"
category: "[IFC]/Sinks"
flags: ["need_qt_gui", "python"]
parameters:
- {"id": "title", "label": "Title", "dtype": "string", "default": "\"\"", "hide": "${ 'none' if title else 'part' }"}
- {"id": "num_inputs", "label": "Num Inputs", "dtype": "int", "default": "1", "hide": "part"}
- {"id": "labels", "label": "Labels (a list)", "dtype": "raw", "default": "[]", "hide": "part"}
- {"id": "span", "label": "Span (s)", "dtype": "real", "default": "0.01"}
- {"id": "style", "label": "Style", "dtype": "enum", "default": "stems", "options": ["stems", "raster"], "option_labels": ["Stems", "Raster"]}
- {"id": "gui_hint", "label": "GUI Hint", "dtype": "gui_hint", "hide": "part"}
- {"id": "update_time", "label": "Update Period (s)", "category": "Advanced", "dtype": "real", "default": "0.1", "hide": "part"}
inputs:
- {"domain": "stream", "dtype": "byte", "multiplicity": "${ num_inputs }"}
asserts: ["${ num_inputs >= 1 }", "${ span > 0 }", "${ update_time > 0 }", "${ isinstance(labels, (list, tuple)) and len(labels) <= num_inputs }"]
templates:
  imports: "from gnuradio import ifc\nfrom gnuradio.ifc import qtgui as ifc_qtgui"
  make: "<% win = 'self._%s_win' % id %>\\\nifc_qtgui.pulse_sink(${num_inputs}, ${span}, \"${style}\", ${title}, ${labels}, ${update_time})\n${win} = self.${id}.qwidget()\n${gui_hint() % win}"
  callbacks: ["ifc.adjust(\"${id}\", lambda: self.${id}.set_span(${span}))"]
documentation: "Draws pulse streams at their true times, one lane for each input: positive pulses up, negative ones down, and an orange bar where input was lost. Beside each lane is its pulse rate. The sample rate comes with the pulses.\n\nSpan: the time across the plot. The mouse wheel changes it too, and a right click stops the display.\nStyle: where pulses share a column of pixels, their number sets the height of a stem, or the shade of a raster's tick.\nLabels: names for the inputs, such as [\"I\", \"Q\"]."
file_format: 1
