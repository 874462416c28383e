# shellcheck shell=bash
# Sourced by the stand-ins for programs that read their flags with getopt_long.

# long_flag --WORD NAME...: prints the one --NAME that --WORD is, or starts.
long_flag() {
  local word=${1#--} name found=()
  for name in "${@:2}"; do
    [[ $name != "$word" ]] || { found=("$name") && break; }
    [[ $name != "$word"* ]] || found+=("$name")
  done
  ((${#found[@]} > 0)) || unsupported "$1"
  ((${#found[@]} == 1)) || misuse "$1 is the start of several flags: ${found[*]/#/--}"
  echo "--${found[0]}"
}
