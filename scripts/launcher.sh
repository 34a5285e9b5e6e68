#!/bin/sh
# Enumo. An archive follows this script; it is unpacked once, into a cache of this user's.
set -eu

unpack() (
  PATH=${PATH:-}:/usr/bin:/bin
  umask 077
  fresh=$(mktemp -d "$home.XXXXXX")
  trap 'rm -rf "$fresh"' EXIT
  trap 'exit 1' HUP INT TERM
  tail -n +@LINES@ "$0" | tar -xzof - -C "$fresh" || exit 1
  if ! "$fresh/deno" --version >/dev/null 2>&1; then
    echo "enumo: cannot run here: it needs the kind of machine that it was built on, and on Linux glibc 2.34" >&2
    exit 1
  fi
  if [ -L "$home" ] && [ ! -x "$home/deno" ]; then rm -f "$home"; fi
  # Making the link is atomic, and fails if another copy has finished first.
  if ln -sn "${fresh##*/}" "$home" 2>/dev/null; then trap - EXIT; fi
  [ -x "$home/deno" ]
)

use_cache() {
  cache=$1
  [ -d "$cache" ] || (umask 077 && PATH=${PATH:-}:/usr/bin:/bin mkdir -p "$cache" 2>/dev/null) || return 1
  [ -O "$cache" ] && [ ! -L "$cache" ]
}

base=${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}
if ! { [ -n "$base" ] && use_cache "$base/enumo"; } &&
  ! use_cache "${TMPDIR:-/tmp}/enumo-$(PATH=/usr/bin:/bin id -u)"; then
  echo "enumo: no private directory to unpack into; set XDG_CACHE_HOME" >&2
  exit 2
fi

home=$cache/@HASH@
if [ ! -x "$home/deno" ] && ! unpack; then
  echo "enumo: cannot unpack into $cache, or cannot run programs from there; set XDG_CACHE_HOME" >&2
  exit 2
fi
# A write past `ulimit -f` then fails with an error that names the file, and does not end the process.
trap '' XFSZ
export DENO_DIR="$home/cache" DENO_NO_UPDATE_CHECK=1
exec "$home/deno" run --quiet --no-config --no-lock --node-modules-dir=manual \
  --import-map="$home/lib/imports.json" @FLAGS@ "$home/lib/start.js" "$@"
