# Reads a wide search's lists and then a narrow one's, as Moses writes them. It says
# whether the second have enough of the ten best of the first, or so few that no narrow
# search will. On held-out Multi30k pairs, finding 96% cost about 0.1 BLEU and 85% cost 0.4.
BEGIN { FS = " [|][|][|] " }
NR == FNR { if (++rank[$1] <= 10) { wanted[$1, $2]; count++ }; next }
($1, $2) in wanted { found++ }
END { print (found >= 0.94 * count ? "enough" : found < 0.6 * count ? "hopeless" : "more") }
