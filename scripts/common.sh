# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# The other scripts source this. It sets:
#   root    the checkout
#   conda   the conda environment whose GNU Radio is first on PATH, or nothing for the system's
#   python  the Python that imports that GNU Radio
#   build   the build tree for the two, which no other environment shares
root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
conda=$(readlink -f "$(command -v gnuradio-config-info)") || true
conda=${conda%/bin/*}
if [ -n "$conda" ] && [ -d "$conda/conda-meta" ]; then
    python=$conda/bin/python3
    # The sum changes with an upgrade of either.
    build=$(printf '%s\n' "$conda"/conda-meta/{gnuradio-core,python}-[0-9]* | cksum)
    build=$root/build-${conda##*/}-${build%% *}
else
    conda=
    python=/usr/bin/python3
    build=$root/build
fi

fail() {
    echo "$0: $*" >&2
    exit 1
}

# Prints the program that manages conda environments here.
conda_program() {
    local program
    for program in "${MAMBA_EXE:-}" "${CONDA_EXE:-}" micromamba mamba conda; do
        command -v "$program" && return
    done
}

# Usage: configure SOURCE TREE [CMAKE ARGUMENTS]
# Does nothing if the tree was made in just this way. So one that was moved or copied starts afresh.
configure() {
    local tree=$2 arguments=(-S "$1" -B "$2" -G Ninja --no-warn-unused-cli "${@:3}")
    [ -z "$conda" ] || arguments+=(-DCMAKE_PREFIX_PATH="$conda")
    if command -v ccache >/dev/null; then
        # With these settings, another clone and precompiled headers can use the cache too.
        local settings="CCACHE_BASEDIR=$root;CCACHE_NOHASHDIR=1;CCACHE_SLOPPINESS=pch_defines,time_macros"
        arguments+=(-DCMAKE_CXX_COMPILER_LAUNCHER="env;$settings;ccache")
    fi
    [ -e "$tree/build.ninja" ] && grep -qsxF -- "${arguments[*]}" "$tree/arguments" && return
    mkdir -p "$tree"
    rm -f "$tree/CMakeCache.txt" "$tree/arguments"
    cmake "${arguments[@]}" >"$tree/build.log" 2>&1 || { cat "$tree/build.log" >&2; fail "cmake failed"; }
    echo "${arguments[*]}" >"$tree/arguments"
}

# Usage: compile TREE [TARGET...]
compile() {
    # A compiler needs up to 1 GB, and Ninja's own choice of jobs is more than the cores.
    ninja -C "$1" -j "$(nproc)" "${@:2}" >"$1/build.log" 2>&1 ||
        { cat "$1/build.log" >&2; fail "the build failed"; }
}
