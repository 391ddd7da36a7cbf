# SPDX-License-Identifier: GPL-3.0-or-later
# The libraries, their headers and their CMake packages, for C++ programs.
include(CMakePackageConfigHelpers)

function(install_package library)
    set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/${library})
    set(version_file ${PROJECT_BINARY_DIR}/${library}ConfigVersion.cmake)
    write_basic_package_version_file(${version_file} COMPATIBILITY SameMajorVersion)
    install(FILES ${version_file} DESTINATION ${config_dir})
    install(EXPORT ${library} DESTINATION ${config_dir} ${ARGN})
endfunction()

install(TARGETS pulsetrain EXPORT pulsetrain LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install_package(pulsetrain NAMESPACE pulsetrain:: FILE pulsetrainConfig.cmake)

if(IFC_BLOCKS)
    if(NOT APPLE)
        # A linker script in place of the usual link, so that -lgnuradio-ifc brings the core too.
        # The comment in it tells ldconfig that it is no damaged library.
        set(script ${PROJECT_BINARY_DIR}/link/libgnuradio-ifc.so)
        file(WRITE ${script}
            "/* GNU ld script */\nINPUT(libgnuradio-ifc.so.${PROJECT_VERSION_MAJOR} -lpulsetrain)\n")
        install(FILES ${script} DESTINATION ${CMAKE_INSTALL_LIBDIR})
        set(usual_link NAMELINK_SKIP)
    endif()
    install(TARGETS gnuradio-ifc EXPORT gnuradio-ifc
            LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR} ${usual_link})
    install_package(gnuradio-ifc NAMESPACE gnuradio:: FILE gnuradio-ifcTargets.cmake)
    install(FILES cmake/gnuradio-ifcConfig.cmake
            DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-ifc)
    install(DIRECTORY include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
else()
    install(DIRECTORY include/gnuradio/ifc/kernel include/gnuradio/ifc/file
            DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/gnuradio/ifc)
endif()
