# shellcheck shell=bash
# Resumable steps. The working directory is the system's; its work/ holds what
# only training needs.
#
#   step LABEL INPUT... -- FUNCTION ARGUMENT...
#
# runs the function unless it has finished before with the same code, arguments
# and input contents, and its files are as it left them.
# The function writes under $NEW, which mirrors the system's
# directory. Its files move into place only if it succeeds. $SCRATCH is an empty
# directory for anything else.

NEW=work/.new.$$
SCRATCH=work/.new.$$.scratch

start_steps() {
  mkdir -p work/steps
  rm -rf work/.new.*
  trap 'rm -rf "$NEW" "$SCRATCH"' EXIT
  trap 'exit 130' INT TERM HUP
  VERSION=$(best --version)
}

# now is the time in tenths of a second.
now() {
  local micros=${EPOCHREALTIME:-$SECONDS.000000}
  micros=${micros/[.,]/}
  echo $((10#$micros / 100000))
}

# since START
since() {
  local tenths=$(($(now) - $1))
  echo "$((tenths / 10)).$((tenths % 10)) s"
}

say() {
  [[ -n ${QUIET:-} ]] || echo "$*" >&2
}

step() {
  local label=$1 signature stamp start
  stamp=work/steps/${label// /-}
  signature=$VERSION
  label=${HELD_OUT:+held out: }$label
  for (( ; ; )); do
    shift
    [[ $1 != -- ]] || break
    signature+=" $(cksum <"$1")"
  done
  shift
  signature+=" $({ declare -f "$1" && printf '%q ' "$@"; } | cksum)"
  if step_is_done "$stamp" "$signature"; then
    say "$label: up to date"
    return
  fi

  [[ ! -t 2 ]] || say "$label…"
  start=$(now)
  mkdir -p "$NEW/work" "$SCRATCH"
  "$@"
  rm -rf "$SCRATCH"
  rm -f "$stamp"
  { echo "$signature" && move_into_place; } >"$stamp.partial"
  mv "$stamp.partial" "$stamp"
  say "$label: $(since "$start")"
}

# A stamp has the signature, then cksum's line for each file that the step made.
step_is_done() {
  local line
  [[ -f $1 ]] || return
  {
    read -r line && [[ $line == "$2" ]] || return
    while read -r line; do
      [[ $(cksum "${line#* * }" 2>/dev/null) == "$line" ]] || return
    done
  } <"$1"
}

move_into_place() {
  local file
  find "$NEW" -type f | while read -r file; do
    file=${file#"$NEW"/}
    # Until train ends, the system's parts may not fit each other.
    [[ $file == work/* ]] || rm -f settings
    [[ $file != */* ]] || mkdir -p "${file%/*}"
    mv -f "$NEW/$file" "$file"
    cksum "$file"
  done
  rm -rf "$NEW"
}
