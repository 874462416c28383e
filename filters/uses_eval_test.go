package filters

var evalUses = []use{
	{"best", "de.kbest", lineFilter},
	{"convert-kbest -k 2", "de.kbest", lineFilter},
	{"bleu --metric bleu,chrf,ter,nist,wer,per en.text", "en.text", parallel},
	{"report en.text", "en.text", parallel},
	{"report en.text", "de.kbest", parallel},
	{"bleu --tokenize none --oracle en.text", "de.kbest", parallel},
}
