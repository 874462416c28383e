package filters

var learnUses = []use{
	{"tune-weights -f moses.ini -r en.text", "de.kbest", parallel},
	{"tune-weights online -f moses.ini -r en.text --epochs 1", "de.text", parallel},
	{"featurize train", "both.pairs", 0},
	{"featurize train-attention --minutes 0.00001 --width 32 --layers 2", "both.pairs", 0},
	{"featurize --model1 model1.bin", "de.kbest", lineFilter},
	{"rerank train en.text", "de.kbest", parallel},
	{"rerank --model reranker.bin", "de.kbest", lineFilter},
	{"mbr", "de.kbest", lineFilter},
}
