# SPDX-License-Identifier: GPL-3.0-or-later
# Decides IFC_BLOCKS, and finds GNU Radio if it is on. Without it, only the core library,
# the package pulsetrain and gr_ifc are built; without IFC_PYTHON too, only the library.
set(wanted ON)
option(IFC_CHECK_PYTHON "Under pip, build the blocks only for a Python that has GNU Radio" ON)
if(SKBUILD AND IFC_CHECK_PYTHON)
    execute_process(COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/gnuradio_python.py
        RESULT_VARIABLE lacking)
    if(lacking)
        set(wanted OFF)
        message(STATUS "This Python cannot import GNU Radio, so the blocks are left out")
    endif()
endif()
option(IFC_BLOCKS "Build the GNU Radio blocks and gnuradio.ifc" ${wanted})
include(CMakeDependentOption)
cmake_dependent_option(IFC_PYTHON "Build the package pulsetrain and gr_ifc" ON "NOT IFC_BLOCKS" ON)

if(IFC_BLOCKS)
    set(block_targets gnuradio-ifc _ifc)
    find_package(Gnuradio 3.10 QUIET)
    if(NOT Gnuradio_FOUND)
        message(FATAL_ERROR "GNU Radio 3.10's development files were not found. On Debian: "
            "apt install gnuradio-dev pybind11-dev. With conda: the packages in environment.yml. "
            "If they are in a prefix of their own, name it in CMAKE_PREFIX_PATH. "
            "To build without the blocks, set IFC_BLOCKS=OFF. "
            "${Gnuradio_NOT_FOUND_MESSAGE}")
    endif()
endif()
