# SPDX-License-Identifier: GPL-3.0-or-later
# A user's project, which scripts/test-installs builds against an installed gr-ifc.
cmake_minimum_required(VERSION 3.18)
project(program CXX C)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(gnuradio-ifc 1.0 REQUIRED)
add_executable(program main.cc)
target_link_libraries(program gnuradio::gnuradio-ifc gnuradio::gnuradio-blocks)
