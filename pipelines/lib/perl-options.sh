# shellcheck shell=bash
# Sourced by the stand-ins for Moses's training scripts, which read their options with
# Perl's Getopt::Long: one dash or two, any case, any unambiguous start of a name, and
# a value after = or in the next word.

# remark MESSAGE: something was left out or assumed.
remark() { printf '%s: %s\n' "${0##*/}" "$1" >&2; }

# read_perl_options 'NAME...' ARGUMENT... calls the script's own option NAME VALUE for
# each option, and leaves the other arguments in ARGUMENTS. NAME= takes a value,
# NAME=@ may be given several, and NAME! may also be spelt no-NAME, with the value ''.
# A plain NAME has the value yes.
read_perl_options() {
  local known word name value values=$'\n' earlier
  read -ra known -d '' <<<"$1" || true
  for word in "${known[@]}"; do
    [[ $word != *! ]] || known+=("no-$word" "no$word")
  done
  shift
  ARGUMENTS=()
  while (($#)); do
    word=$1 && shift
    case $word in
      --) ARGUMENTS+=("$@") && break ;;
      -h | -help | --help) show_help ;;
      -?*) ;;
      *) ARGUMENTS+=("$word") && continue ;;
    esac
    name=$(perl_option "${word%%=*}" "${known[@]}")
    case $name in
      *=*)
        [[ $word != *=* ]] || set -- "${word#*=}" "$@"
        need_value "$word" "$@"
        value=$1 && shift
        ;;
      *)
        [[ $word != *=* ]] || misuse "${word%%=*} takes no value"
        value=yes
        [[ $name != no*! ]] || { name=${name#no} && name=${name#-} value=''; }
        ;;
    esac
    if [[ $name == *= && $values == *$'\n'"$name"* ]]; then
      earlier=${values##*$'\n'"$name"} && earlier=${earlier%%$'\n'*}
      [[ $earlier == "$value" ]] || remark "-${name%=} is given twice; using $value, not $earlier"
    fi
    values+=$name$value$'\n'
    option "${name%%[=!]*}" "$value"
  done
}

# perl_option -WORD NAME... prints the one NAME that WORD is, or starts.
perl_option() {
  local word=${1#-} name found=()
  word=$(tr '[:upper:]' '[:lower:]' <<<"${word#-}")
  for name in "${@:2}"; do
    [[ ${name%%[=!]*} != "$word" ]] || { found=("$name") && break; }
    [[ $name != "$word"* ]] || found+=("$name")
  done
  ((${#found[@]} > 0)) || unsupported "$1"
  ((${#found[@]} == 1)) || misuse "$1 is the start of several options: ${found[*]%%[=!]*}"
  echo "${found[0]}"
}

# need_number OPTION VALUE
need_number() { [[ $2 =~ ^[0-9]+$ ]] || misuse "$1 needs a whole number, not $2"; }

# use_threads OPTION VALUE; 0 leaves the choice to the filters.
use_threads() {
  need_number "$@"
  [[ $2 == 0 ]] || export PHRASEPIPE_THREADS=$2
}
