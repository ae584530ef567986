# What the rigs share: the cache, downloads, isolation and the command line.
# A rig sets `rig` (its name), defines `prepare` and `launch DENO_ARGS...`, then calls `main "$@"`.

set -euo pipefail
shopt -s inherit_errexit

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/plinth-os
# Debian 12's Wine cannot start Deno, and its qemu lacks recent system calls.
suite=trixie

fail() {
  echo "$rig: $*" >&2
  exit 2
}

host_deno() {
  if command -v deno >/dev/null; then deno "$@"; else npx -y deno@2.9.6 "$@"; fi
}

# ensure NAME COMMAND...: unless $cache/NAME exists, has COMMAND fill the folder given as its last argument.
# The folder gets its name only when complete. Mounts exist only in private namespaces, so rm never meets one.
ensure() {
  local final=$cache/$1
  shift
  [[ -d $final ]] && return
  mkdir -p "$cache"
  (
    flock 9
    [[ -d $final ]] && exit
    echo "$rig: setting up $final" >&2
    rm -rf --one-file-system "$final.part"
    mkdir "$final.part"
    # Not a condition, which would switch off `set -e` in COMMAND.
    trap 'tail -n 30 "$final.log" >&2; fail "setup failed; see $final.log"' ERR
    ("$@" "$final.part") </dev/null >"$final.log" 2>&1
    mv -T "$final.part" "$final"
  ) 9>"$final.lock"
}

# The Debian mirror that this machine's apt is configured with.
debian_mirror() {
  local mirror
  mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' 'Component: main' |
    awk -v release="$(. /etc/os-release && echo "$VERSION_CODENAME")" '$1 == release && !seen++ { print $2 }')
  [[ $mirror ]] || fail "apt has no Debian mirror"
  echo "$mirror"
}

# unpack_debs DIR PACKAGE...: unpacks packages of $suite. With lists of its own, apt takes none of the machine's
# locks; and as nothing is installed, no package registers a binary format with the kernel.
unpack_debs() {
  local into=$1 work=$1/apt mirror deb
  shift
  mirror=$(debian_mirror)
  mkdir -p "$work/lists/partial"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$work/sources.list"
  local apt=(apt-get -o "Dir::Etc::SourceList=$work/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$work/lists" -o Dir::State::Status=/dev/null -o "Dir::Cache=$work"
    -o Acquire::Languages=none -o Acquire::Retries=3)
  "${apt[@]}" update --error-on=any
  (cd "$work" && "${apt[@]}" download "$@")
  for deb in "$work"/*.deb; do dpkg-deb --extract "$deb" "$into"; done
  rm -r "$work"
}

unpack_npm() {
  cd "$2"
  npm pack "$1"
  tar -xzf ./*.tgz --strip-components=1
  rm ./*.tgz
  chmod +x deno*
}

# ensure_deno PLATFORM: sets deno_home to a folder with that platform's build of the host's version of Deno,
# and deno_dir to its cache, which holds the tests' npm packages.
ensure_deno() {
  local version
  version=$(host_deno -V)
  version=${version#deno }
  ensure "deno-$1-$version" unpack_npm "@deno/$1@$version"
  deno_home=$cache/deno-$1-$version
  deno_dir=$cache/deno-dir-$1
  (cd "$checkout" && DENO_DIR=$deno_dir host_deno install --quiet)
}

# isolated FUNCTION ARGS...: runs a function as init of new mount and PID namespaces, so that its mounts are private
# and all that it started ends with it, or with this script. It sees only exported variables.
isolated() {
  # In the background, so that a signal ends this script at once; env undoes the ignoring of signals which that brings.
  env --default-signal=INT,QUIT setpriv --pdeathsig KILL unshare --mount --pid --mount-proc --kill-child \
    setsid bash -euc "$(declare -f "$1"); \"\$@\"" "$rig" "$@" <&0 &
  wait $!
}

# Sets test_args to the arguments of `deno task test` and then ours; paths among ours replace the task's.
read_test_args() {
  local task word paths=
  task=$(host_deno eval 'console.log(JSON.parse(Deno.readTextFileSync("deno.json")).tasks.test)')
  [[ $task =~ ^deno\ test\ [-=,./_\ [:alnum:]]*$ ]] || fail "the test task is not a plain deno test: $task"
  for word; do [[ $word == tests/* || $word == *.ts || $word == */* && -e $word ]] && paths=yes; done
  test_args=()
  for word in ${task#deno }; do [[ $paths && $word != test && -e $word ]] || test_args+=("$word"); done
  test_args+=("$@")
}

# count WORD SUMMARY: the number before WORD in the last line of `deno test`.
count() {
  if [[ $2 =~ ([0-9]+)\ $1 ]]; then echo "${BASH_REMATCH[1]}"; else echo 0; fi
}

run_tests() {
  local status=0 copy copier summary
  cd "$checkout"
  read_test_args "$@"
  log=$(mktemp)
  trap 'rm -f "$log"' EXIT
  exec {copy}> >(tee "$log")
  copier=$!
  NO_COLOR=1 launch "${test_args[@]}" >&"$copy" {copy}>&- || status=$?
  exec {copy}>&-
  wait "$copier"
  if summary=$(grep -aE '^(ok|FAILED) \| [0-9]+ passed' "$log" | tail -n 1); then
    echo "$rig: $(count passed "$summary") passed, $(count failed "$summary") failed, $(count ignored "$summary") skipped"
  else
    echo "$rig: Deno ended with status $status and gave no summary"
    ((status)) || status=1
  fi
  return "$status"
}

main() {
  local command=${1-}
  [[ $command =~ ^(test|deno|setup)$ ]] || fail "usage: $0 test [PATHS AND FLAGS] | deno ARGS | setup"
  shift
  ((EUID == 0)) || fail "needs root, to mount in a private namespace"
  export DENO_NO_UPDATE_CHECK=1
  prepare
  case $command in
    test) run_tests "$@" ;;
    deno) launch "$@" ;;
  esac
}
