# SPDX-License-Identifier: GPL-3.0-or-later
install(TARGETS gnuradio-ifc LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS _ifc LIBRARY DESTINATION ${GR_PYTHON_DIR}/gnuradio/ifc)
install(DIRECTORY python/ifc DESTINATION ${GR_PYTHON_DIR}/gnuradio
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(PROGRAMS apps/gr_ifc DESTINATION ${CMAKE_INSTALL_BINDIR})
