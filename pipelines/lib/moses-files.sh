# shellcheck shell=bash
# Sourced by the stand-ins that write Moses's tables and configurations.

DRAFT='' SCRATCH=''
trap 'rm -rf -- ${DRAFT:+"$DRAFT"} ${SCRATCH:+"$SCRATCH"}' EXIT

absolute() { if [[ $1 == /* ]]; then echo "$1"; else echo "$PWD/${1#./}"; fi; }

# write_file FILE COMMAND... gives FILE the command's whole output or leaves it as it
# was. A name that ends in .gz is compressed.
write_file() {
  mkdir -p -- "$(dirname -- "$1")"
  DRAFT=$(dirname -- "$1")/.${1##*/}.$$.partial
  if [[ $1 == *.gz ]]; then "${@:2}" | gzip -1 -n; else "${@:2}"; fi >"$DRAFT"
  mv -f -- "$DRAFT" "$1"
}

# plain_or_gzipped FILE prints the name under which the file exists.
plain_or_gzipped() {
  if [[ -e $1 ]]; then echo "$1"; elif [[ -e $1.gz ]]; then echo "$1.gz"; else return 1; fi
}

# need_utf8 FILE. The filters' own message advises flags that these stand-ins lack.
need_utf8() {
  local message
  message=$(lowercase <"$1" 2>&1 >/dev/null) || [[ $message != *'is not UTF-8'* ]] || {
    message=${message#*stdin}
    fail "$1${message%%;*}; convert the file, as with iconv -f latin1 -t utf-8"
  }
}

# path_argument FILE is how a feature's line names a file.
path_argument() {
  [[ $1 != *[\"#]* ]] || fail "$1: moses.ini cannot name a path with # or a double quote; choose another directory"
  if [[ $1 == *[[:space:]]* ]]; then echo "path=\"$1\""; else echo "path=$1"; fi
}

# split_at_path LINE sets BEFORE_PATH, FEATURE_PATH and AFTER_PATH, if LINE has a path=.
split_at_path() {
  local pattern='^(.* )path=("([^"]*)"|([^ ]*))(.*)$'
  [[ $1 =~ $pattern ]] || return 1
  BEFORE_PATH=${BASH_REMATCH[1]} FEATURE_PATH=${BASH_REMATCH[3]}${BASH_REMATCH[4]} AFTER_PATH=${BASH_REMATCH[5]}
}

# relocated INI DIR prints a configuration as it must be in DIR, which exists. Its
# models have absolute paths, as with Moses, since scripts copy such files about.
relocated() {
  local line path
  tune-weights average --relocate "$2" -- "$1" | while IFS= read -r line; do
    if split_at_path "$line" && [[ $FEATURE_PATH != /* ]]; then
      path=$(CDPATH='' cd -P -- "$2/$(dirname -- "$FEATURE_PATH")" 2>/dev/null && pwd) ||
        fail "$1 names ${FEATURE_PATH##*/} in a directory that does not exist; correct the path"
      path=$(path_argument "$path/${FEATURE_PATH##*/}")
      line=$BEFORE_PATH$path$AFTER_PATH
    fi
    printf '%s\n' "$line"
  done
}

# check_least_scores OPTION VALUE: the value of Moses's MinScore.
check_least_scores() {
  [[ $2 =~ ^[0-9]+:[0-9.e-]+(,[0-9]+:[0-9.e-]+)*$ ]] || misuse "$1 takes SCORE:LEAST,…, such as 2:0.0001, not $2"
}

# edit_scores 'SCORE:LEAST,…' 'SCORE...' < table keeps the rules whose scores, counted
# from 0, are at least so high. If the second list is not empty, it keeps only the
# scores that it names; e stands for the constant 2.718.
edit_scores() {
  [[ -n $1$2 ]] || { cat && return; }
  awk -v least="$1" -v kept="$2" '
    BEGIN { limits = split(least, limit, /[:,]/); columns = split(kept, column, " "); FS = " [|][|][|] "; OFS = " ||| " }
    NF < 3 { print "the table is not in the form of Moses, so its scores cannot be tested" > "/dev/stderr"; exit 1 }
    { split($3, score, " ")
      for (i = 1; i < limits; i += 2) if (score[limit[i] + 1] + 0 < limit[i + 1] + 0) next
      for (i = 1; i <= columns; i++) $3 = (i > 1 ? $3 " " : "") (column[i] == "e" ? 2.718 : score[column[i] + 1])
      print }'
}
