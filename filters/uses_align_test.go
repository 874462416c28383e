package filters

var alignUses = []use{
	{"align-words", "both.pairs", keepsLines},
	{"align-words itg --iterations 1 --beam 3", "both.pairs", keepsLines},
	{"align-words train", "both.pairs", 0},
	{"align-words --model aligner.bin", "both.pairs", lineFilter},
	{"align-words diagonal --table <(score-lexicon --format fast_align <both.aligned)", "both.pairs", lineFilter},
	{"align-sentences - en.text", "de.text", 0},
	{"giza-merge --forward - --reverse gold.links", "both.aligned", keepsLines | parallel},
	// Its input must keep the words of another file. In a rule table, the checks change no sentence.
	{"project-links labels --column 1,2,4 <(cut -f 1 <phrase.rules | tr -c ' \\n' x)", "phrase.rules", keepsLines | parallel},
	{"score-links gold.links", "both.aligned", parallel},
	{"score-lexicon", "both.aligned", 0},
}
