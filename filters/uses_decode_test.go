package filters

var decodeUses = []use{
	{"extract-rules --grammar phrase", "both.aligned", 0},
	{"extract-rules --grammar phrase --reordering hier-mslr-bidirectional-fe", "both.aligned", 0},
	{"extract-rules --grammar hiero --max-span 4", "both.aligned", 0},
	{"extract-rules --grammar left-to-right --max-span 4", "both.aligned", 0},
	{"score-rules --lexicon lexicon.tsv", "phrase.counts", spills},
	{"filter-rules de.text", "phrase.rules", readsModel},

	{"compile-model", "phrase.rules", readsModel},
	{"compile-model --list", "phrase.rules", readsModel},
	{"compile-model", "lm.arpa", readsModel},
	{"decode-kbest -f moses.ini -k 3 --search chart", "de.text", lineFilter},
	{"decode-kbest -f moses.ini -k 3 --search stack", "de.text", lineFilter},
	{"decode-kbest -f moses.ini -k 3 --search left-to-right", "de.text", lineFilter},
	{"decode-kbest -f moses.ini --lattices --mbr", "de.plf", lineFilter},
	{"expand-lattice -n 2", "de.plf", 0},
}
