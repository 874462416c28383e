# Reads a dictionary's entries, and then aligned pairs, which it prints. An entry has no
# word that may be left out, so there a word without a link gets one to every word of the
# other side.

BEGIN { FS = OFS = "\t" }

NR == FNR { entries[$0]; next }

($1 FS $2) in entries {
  sources = split($1, words, " ")
  targets = split($2, words, " ")
  split("", linked)
  for (n = split($3, links, " "); n > 0; n--) {
    split(links[n], ends, "-")
    linked[links[n]]
    linked["source" ends[1]]
    linked["target" ends[2]]
  }
  $3 = ""
  for (i = 0; i < sources; i++)
    for (j = 0; j < targets; j++)
      if ((i "-" j) in linked || !(("source" i) in linked) || !(("target" j) in linked)) $3 = $3 ($3 == "" ? "" : " ") i "-" j
}

{ print }
