# SPDX-License-Identifier: GPL-3.0-or-later
# All that scripts/demo and scripts/test need, with no root: conda env create -f environment.yml
# In another environment that has GNU Radio, they add what scripts/needs/*.conda list.
name: gr-ifc
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.10
  - gnuradio>=3.10,<3.11
  # To build
  - ccache
  - cmake
  - cxx-compiler
  - gmp
  - libboost-devel
  - libflac
  - ninja
  - pkg-config
  - pybind11
  - pybind11-abi
  - zstd
  # To run
  - defusedxml
  - jsonschema
  - matplotlib-base
  - pip
  - pysoundfile
  - qwt=6.3.0=*_0 # later builds are for Qt 6, and abort GNU Radio's Qt 5 plots
  - scipy
  - tqdm
  # To test
  - doctest
  - hypothesis
  - pandas
  - pint
  - pytest
  - pytest-timeout
  - pytest-xdist
  - zstandard
