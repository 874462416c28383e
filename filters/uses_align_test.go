package filters

var alignUses = []use{
	{"align-words", "both.pairs", keepsLines},
	{"align-words itg --iterations 1 --beam 3", "both.pairs", keepsLines},
	{"align-words train", "both.pairs", 0},
	{"align-words --model aligner.bin", "both.pairs", lineFilter},
	{"giza-merge --forward - --reverse gold.links", "both.aligned", keepsLines | parallel},
	{"score-links gold.links", "both.aligned", parallel},
	{"score-lexicon", "both.aligned", 0},
}
