#!/usr/bin/env bash
# Runs Deno's Windows build under Wine, on x86-64 Debian, as root.
#
#   windows.sh test [PATHS AND FLAGS]   the suite of `deno task test`, or the part named
#   windows.sh deno ARGS                any Deno command
#   windows.sh setup                    only fill the cache, which the others do when they need to
#
# Of this machine's files Wine sees only the checkout, at its usual path on drive Z:. Each run has its own Wine server,
# registry and temporary folder. Of the environment, only NO_COLOR and WINEDEBUG go in.

rig=windows
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

bootstrap() {
  DEBOOTSTRAP_DIR=$1/usr/share/debootstrap "$1/usr/sbin/debootstrap" --variant=minbase --include=wine,wine64 "${@:2}"
}

build_root() {
  local mirror
  mirror=$(debian_mirror)
  isolated bootstrap "$cache/debootstrap-$suite" "$suite" "$1" "$mirror"
  rm -f "$1"/var/cache/apt/archives/*.deb
}

build_debootstrap() {
  unpack_debs "$1" debootstrap
}

# enter ROOT PREFIX DENO_HOME DENO_DIR CHECKOUT WINE_ARGS...; with an empty DENO_HOME, PREFIX itself is written to.
enter() {
  local root=$1 prefix=$2 deno_home=$3 deno_dir=$4 checkout=$5 cwd=/
  shift 5
  bind() { mkdir -p "$root$2" && mount --rbind "$1" "$root$2"; }
  mount -t proc proc "$root/proc"
  mount -t tmpfs tmpfs "$root/tmp"
  mount -t tmpfs tmpfs "$root/run"
  bind /dev /dev
  if [[ $deno_home ]]; then
    mkdir "$root/run/wine"
    cp -a "$prefix"/{*.reg,.update-timestamp,dosdevices} "$root/run/wine/"
    mkdir -p "$root/run/wine/drive_c/users/root/AppData/Local/Temp"
    bind "$prefix/drive_c/windows" /run/wine/drive_c/windows
    bind "$deno_home" /run/wine/drive_c/deno
    bind "$deno_dir" /run/wine/drive_c/deno-dir
    bind "$checkout" "$checkout"
    cwd=$(pwd -P)
    [[ $cwd == "$checkout"/* ]] || cwd=$checkout
  else
    bind "$prefix" /run/wine
  fi
  # With the power to override permissions, Wine would write to read-only files.
  env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root USER=root LANG=C.UTF-8 ${NO_COLOR:+NO_COLOR=1} \
    WINEPREFIX=/run/wine WINEDEBUG="${WINEDEBUG:--all}" WINEPATH='C:\deno' \
    WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' \
    PLINTH_RIG=wine DENO_DIR='C:\deno-dir' DENO_NO_UPDATE_CHECK=1 \
    unshare --root="$root" --wd="$cwd" setpriv --bounding-set -dac_override --inh-caps -dac_override "$@"
}

build_prefix() {
  isolated enter "$cache/wine-$suite" "$1" "" "" "" sh -ec 'wine wineboot --init; wineserver --wait'
}

prepare() {
  ensure "debootstrap-$suite" build_debootstrap
  ensure "wine-$suite" build_root
  ensure "wine-$suite-prefix" build_prefix
  ensure_deno win32-x64
}

launch() {
  isolated enter "$cache/wine-$suite" "$cache/wine-$suite-prefix" "$deno_home" "$deno_dir" "$checkout" \
    wine 'C:\deno\deno.exe' "$@"
}

main "$@"
