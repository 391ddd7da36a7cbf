# SPDX-License-Identifier: GPL-3.0-or-later
# Stops pip before it builds for a Python that could never import the result.
option(IFC_CHECK_PYTHON "Refuse to build a wheel with a Python that has no GNU Radio" ON)
if(IFC_CHECK_PYTHON)
    # -E, since pip hides the installed packages from a build through PYTHONPATH.
    execute_process(COMMAND ${Python_EXECUTABLE} -E -c "import gnuradio.gr"
        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE traceback ERROR_STRIP_TRAILING_WHITESPACE)
    if(failed)
        string(REGEX MATCH "[^\n]+$" reason "${traceback}")
        message(FATAL_ERROR
            " This Python cannot import GNU Radio, and pip cannot install GNU Radio.\n"
            "   ${Python_EXECUTABLE}: ${reason}\n"
            " Install it (apt install gnuradio gnuradio-dev), and use an environment that sees it:\n"
            "   /usr/bin/python3 -m venv --system-site-packages ENV\n"
            " If GNU Radio is found through PYTHONPATH, which pip hides from a build, give pip\n"
            "   --config-settings=cmake.define.IFC_CHECK_PYTHON=OFF")
    endif()
endif()
