package filters

var pairsUses = []use{
	{"pair-lines - en.text", "de.text", keepsLines | parallel},
	{"clean-pairs", "both.pairs", 0},
	{"clean-pairs --strict", "both.pairs", 0},
	{"classify-pairs train", "both.pairs", 0},
	{"classify-pairs --model classifier.bin --scores", "both.pairs", lineFilter},
	{"select-pairs --task de.text --per-sentence 2", "both.pairs", 0},
}
