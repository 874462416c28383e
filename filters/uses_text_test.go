package filters

var textUses = []use{
	{"tokenize -l de", "de.text", lineFilter},
	{"tokenize train", "de.text", 0},
	{"detokenize --reversible", "en.text", lineFilter},
	{"detokenize -l en", "en.text", lineFilter},
	{"split-sentences -l de", "de.text", 0},
	{"normalize-text -l de punctuation wide-punctuation", "de.text", lineFilter},
	{"lowercase", "de.text", lineFilter},
	{"truecase train", "de.text", 0},
	{"truecase --model truecaser.bin", "de.text", lineFilter},
	{"truecase undo", "en.text", lineFilter},
	{"segment-words -l zh", "de.text", lineFilter},
	{"map-words prefix4", "de.text", lineFilter},
	{"map-words --links nopunct", "both.aligned", lineFilter},
	{"cluster-words --classes 4", "en.text", 0},
	{"tag-words train", "tiny.conllu", 0},
	{"tag-words --model tagger.bin", "en.text", lineFilter},
	{"split-compounds train", "de.text", 0},
	{"split-compounds --model compounds.bin", "de.text", lineFilter},
	{"segment-morphs train", "de.text", 0},
	{"segment-morphs --model morphs.bin", "de.text", lineFilter},
}
