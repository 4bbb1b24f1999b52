# shellcheck shell=bash
# Stands in for the reader of a page, who closes each window, and has built Michelo already.
set -eo pipefail

# The window reports a failure on standard error, and still saves its picture.
michelo() {
  [[ -n $WITH_DISPLAY ]] || return 0
  # Several pages open the same example.
  grep -qxsFe "$*" ../opened && return 0
  echo "$*" >>../opened
  "$WITH_DISPLAY" "$BUILD/src/michelo" "$@" --screenshot window.png 2>&1 | tee window.log >&2
  ! grep -qE '^michelo: |CRITICAL' window.log
}

# Building and testing cannot be nested in a test, so other commands need only exist.
./dev() {
  if [[ $1 == run ]]; then
    michelo "${@:2}"
  else
    "$ROOT/dev" help | grep -E "^\./dev $1( |$)" >/dev/null
  fi
}
