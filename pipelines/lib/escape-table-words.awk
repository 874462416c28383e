# Escapes the words of aligned pairs that have a meaning in Moses's tables, as
# extract-rules --format moses would, so that the lexicon spells them as the rules do.
BEGIN { FS = OFS = "\t" }
/[|[<]/ {
  for (side = 1; side <= 2; side++) {
    words = split($side, word, " ")
    $side = ""
    for (i = 1; i <= words; i++) {
      w = word[i]
      gsub(/\|/, "\\&#124;", w)
      if (w ~ /^\[.*\]$/) { gsub(/\[/, "\\&#91;", w); gsub(/\]/, "\\&#93;", w) }
      if (w ~ /^<\/?s>$/) { sub(/</, "\\&lt;", w); sub(/>/, "\\&gt;", w) }
      if (w != word[i] && !escaped++) example = word[i]
      $side = $side (i > 1 ? " " : "") w
    }
  }
}
{ print }
END {
  if (escaped) printf "train-model.perl: escaped %d word(s), such as %s, that Moses's tables cannot hold; escape-special-chars.perl does the same for the text to translate\n", escaped, example > "/dev/stderr"
}
