#!/bin/sh
# setup.sh system [PACKAGE...]  installs what is missing, on Debian and Ubuntu
# setup.sh venv FOLDER          makes a virtual environment that Blender's wheel can go in
set -eu

BUILD_PACKAGES="gcc libc6-dev python3-dev python3-venv ca-certificates
    libmsgpack-dev libzstd-dev zlib1g-dev liblzma-dev libdeflate-dev libexpat1-dev libjxr-dev"
BLENDER_PACKAGES="libegl1 libgl1 libsm6 libxfixes3 libxi6 libxkbcommon0 libxrender1 libxt6
    libxxf86vm1"

# Some packages are only a way to get a command that may be there already.
is_present() {
    case $1 in
    nodejs) command -v node ;;
    npm | git | chromium) command -v "$1" ;;
    *) dpkg-query -W -f '${Status}' "$1" | grep 'ok installed' ;;
    esac >/dev/null 2>&1
}

install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu; install the equivalents of:" "$@" >&2
        return
    fi
    missing=""
    for package in "$@"; do is_present "$package" || missing="$missing $package"; done
    [ -n "$missing" ] || return 0
    as_root=""
    [ "$(id -u)" = 0 ] || as_root=sudo
    $as_root apt-get update -qq
    # shellcheck disable=SC2086
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

# Blender's wheels exist for Python 3.11 (4.5 LTS) and 3.13 (5.x) alone.
make_venv() {
    for python in ${PYTHON:-python3.11 /usr/bin/python3.11 python3.13}; do
        if "$python" -c 'import ensurepip' 2>/dev/null; then
            "$python" -m venv --clear "$1"
            return
        fi
    done
    python3 -m venv --clear build/uv
    build/uv/bin/pip install --quiet uv
    build/uv/bin/uv venv --clear --seed --python 3.11 "$1"
}

step=$1
shift
case $step in
# shellcheck disable=SC2086
system) install_packages $BUILD_PACKAGES $BLENDER_PACKAGES "$@" ;;
venv) make_venv "$1" ;;
*) echo "usage: setup.sh system [PACKAGE...] | venv FOLDER" >&2 && exit 2 ;;
esac
