# SPDX-License-Identifier: GPL-3.0-or-later
# What `cmake --install`, CPack and pip install for Python and Companion. Everything is relative to
# the prefix, which may be chosen as late as `cmake --install --prefix`.
if(APPLE)
    set(origin @loader_path)
else()
    set(origin $ORIGIN)
endif()

if(SKBUILD)
    set(python_dir .)
    set(bin_dir ${SKBUILD_SCRIPTS_DIR})
    set(data_dir ${SKBUILD_DATA_DIR}/share)
    set(doc_dir ${data_dir}/doc/${PROJECT_NAME})
    set(core_from_kernels .)
    set(libraries_from_ifc "${origin};${origin}/../../pulsetrain")
    install(TARGETS pulsetrain LIBRARY DESTINATION pulsetrain)
    if(IFC_BLOCKS)
        install(TARGETS gnuradio-ifc LIBRARY DESTINATION gnuradio/ifc)
    endif()
else()
    set(bin_dir ${CMAKE_INSTALL_BINDIR})
    set(data_dir ${CMAKE_INSTALL_DATADIR})
    set(doc_dir ${CMAKE_INSTALL_DOCDIR})
    if(DEFINED CACHE{GR_PYTHON_DIR})
        set(python_dir ${GR_PYTHON_DIR})
        get_filename_component(packages ${python_dir} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    else()
        # GNU Radio's own choice is fixed too early, and for /usr is one that Debian never reads.
        install(CODE "execute_process(
            COMMAND \"${PYTHON_EXECUTABLE}\" \"${CMAKE_CURRENT_LIST_DIR}/python_dir.py\"
                    \"\${CMAKE_INSTALL_PREFIX}\"
            OUTPUT_VARIABLE ifc_python_dir RESULT_VARIABLE failed)
        if(failed)
            message(FATAL_ERROR \"${PYTHON_EXECUTABLE} did not say where packages go\")
        endif()")
        set(python_dir "\${ifc_python_dir}")
        set(packages ${CMAKE_INSTALL_PREFIX}/three/levels/deep)
    endif()
    file(RELATIVE_PATH core_from_kernels ${packages}/pulsetrain ${CMAKE_INSTALL_FULL_LIBDIR})
    set(libraries_from_ifc "${origin};${origin}/../${core_from_kernels}")
endif()

set_target_properties(kernels PROPERTIES INSTALL_RPATH "${origin}/${core_from_kernels}")
install(TARGETS kernels LIBRARY DESTINATION ${python_dir}/pulsetrain)
install(DIRECTORY python/pulsetrain DESTINATION ${python_dir}
        PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)

if(IFC_BLOCKS)
    # The link path matters where GNU Radio has a prefix of its own.
    set_target_properties(gnuradio-ifc _ifc PROPERTIES
        INSTALL_RPATH "${libraries_from_ifc}" INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS _ifc LIBRARY DESTINATION ${python_dir}/gnuradio/ifc)
    install(DIRECTORY python/ifc DESTINATION ${python_dir}/gnuradio
            PATTERN bindings EXCLUDE PATTERN __pycache__ EXCLUDE)
    install(DIRECTORY grc/ DESTINATION ${data_dir}/gnuradio/grc/blocks
            FILES_MATCHING PATTERN *.yml PATTERN __pycache__ EXCLUDE)
    install(DIRECTORY examples/ DESTINATION ${data_dir}/gnuradio/examples/ifc
            FILES_MATCHING PATTERN *.grc PATTERN __pycache__ EXCLUDE)
endif()

# The installed command names GNU Radio's Python, whichever is first on PATH. Pip puts in its own.
file(READ apps/gr_ifc launcher)
string(REPLACE "#!/usr/bin/env python3" "#!${PYTHON_EXECUTABLE}" launcher "${launcher}")
file(WRITE ${PROJECT_BINARY_DIR}/apps/gr_ifc "${launcher}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS apps/gr_ifc)
install(PROGRAMS ${PROJECT_BINARY_DIR}/apps/gr_ifc DESTINATION ${bin_dir})

install(FILES README.md LICENSE DESTINATION ${doc_dir})
install(DIRECTORY docs DESTINATION ${doc_dir})
