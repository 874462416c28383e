# Reads a wide search's lists and then a narrow one's, as Moses writes them. It says
# whether the second have enough of the ten best of the first, or so few that no narrow
# search will. Finding 94% of them cost under 0.2 BLEU on held-out Multi30k pairs.
BEGIN { FS = " [|][|][|] " }
NR == FNR { if (++rank[$1] <= 10) { wanted[$1, $2]; count++ }; next }
($1, $2) in wanted { found++ }
END { print (found >= 0.94 * count ? "enough" : found < 0.6 * count ? "hopeless" : "more") }
