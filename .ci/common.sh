# Sourced by the checks: a scratch folder, and the tools that a fresh Debian machine lacks.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${SECTORD_CI_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sectord-ci}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset SECTORD_DAEMON NODE_PATH
export npm_config_audit=false npm_config_fund=false npm_config_update_notifier=false npm_config_loglevel=error
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || fail "$* failed in $PWD:"$'\n'"$output"
}

need_debian_packages() {
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  for package; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  quietly "${apt[@]}" update
  quietly "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# Runs the other arguments in an empty $cache/$1, unless an earlier run got through them there.
need_cached() {
  local folder=$cache/$1
  shift
  [[ ! -e $folder/.complete ]] || return 0
  rm -rf "$folder"
  mkdir -p "$folder"
  (
    cd "$folder"
    "$@"
  )
  touch "$folder/.complete"
}

# Unpacks an npm package here, whichever platform it is for, and runs none of its scripts.
unpack_npm_package() {
  quietly npm pack "$1"
  tar --extract --strip-components 1 --file ./*.tgz
  rm ./*.tgz
}

# Leaves the package NAME@VERSION in $cache/NAME@VERSION.
need_npm_package() {
  need_cached "$1" unpack_npm_package "$1"
}

RELEASES=(0.1.0 0.2.0 0.3.0)
declare -A RELEASE_COMMITS=(
  [0.1.0]=88e00ce76079335971613b256eae47fc4c59d0ef
  [0.2.0]=d958e7e8248983bfd8576f719f80e8e668556467
  [0.3.0]=a9871cdc2969bc64fbdd0f4b1c3753bbc54ab204
)

build_commit() {
  git -C "$root" archive "$1" | tar --extract
  quietly npm ci --ignore-scripts --prefer-offline
  quietly npm run build
  rm -rf node_modules
}

# Leaves an earlier release, built from the history, in $cache/release-VERSION. Its daemon is dist/sectord.cjs there.
# In a clone too shallow to hold the release, it ends the check as skipped.
need_release() {
  local commit=${RELEASE_COMMITS[$1]:-}
  [[ -n $commit ]] || fail "$1 is not a release. These are: ${RELEASES[*]}."
  if ! git -C "$root" cat-file -e "$commit" 2>/dev/null; then
    [[ $(git -C "$root" rev-parse --is-shallow-repository) == true ]] || fail "the history lacks $commit, release $1."
    echo "SKIPPED: this clone is too shallow to hold $1. Run git fetch --unshallow."
    exit
  fi
  need_cached "release-$1" build_commit "$commit"
}

# Makes $1 a repository of the files as they are now, committed or not, with no node_modules and no dist.
copy_as_repository() {
  mkdir "$1"
  git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --ignore-failed-read -cT - | tar -xC "$1"
  git -C "$1" init --quiet
  git -C "$1" add --all
  git -C "$1" -c user.name=check -c user.email=check@example.invalid commit --quiet --no-gpg-sign --message Check
}
