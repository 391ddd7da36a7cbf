# SPDX-License-Identifier: GPL-3.0-or-later
# `cpack` in the build tree makes a Debian package, for the release that it runs on.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-ifc maintainers" CACHE STRING "The package's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "GNU Radio blocks, NumPy functions and the gr_ifc command, which encode signals
as pulse trains, do arithmetic on the pulses and turn them back into samples.
SigMF recordings also need the Python package sigmf, which Debian does not have.")
set(CPACK_STRIP_FILES ON)
# With DESTDIR, the install sees the real prefix when it chooses the folder for Python.
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_LIST_DIR}/deb/prerm ${CMAKE_CURRENT_LIST_DIR}/deb/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

# The bindings suit one minor version of Python.
execute_process(COMMAND ${PYTHON_EXECUTABLE} -c
    "import sys; n = sys.version_info.minor; print(f'python3 (>= 3.{n}~), python3 (<< 3.{n + 1})')"
    OUTPUT_VARIABLE this_python OUTPUT_STRIP_TRAILING_WHITESPACE)
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio (>= 3.10)" "${this_python}"
    python3-matplotlib python3-numpy python3-pyqt5 python3-scipy python3-soundfile python3-tqdm)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, soapysdr-module-rtlsdr")
include(CPack)
