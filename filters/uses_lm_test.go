package filters

var lmUses = []use{
	{"train-lm --order 3", "en.text", spills},
	{"mix-lm --weights 0.5,0.5 - lm.arpa", "other.arpa", readsModel},
	{"score-lm lm.arpa", "en.text", lineFilter},
	{"score-lm lm.bin", "en.text", lineFilter},
}
