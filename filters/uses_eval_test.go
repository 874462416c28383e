package filters

var evalUses = []use{
	{"best", "de.kbest", lineFilter},
	{"convert-kbest -k 2", "de.kbest", lineFilter},
	{"bleu --metric bleu,chrf,ter,nist,wer,per en.text", "en.text", parallel},
	{"bleu --tokenize none en.text", "de.kbest", parallel},
	{"convert-sgml wrap -l en <(yes '<seg id=1></seg>' | head -n $(wc -l < de.text))", "en.text", parallel},
	{"report en.text", "en.text", parallel},
	{"report en.text", "de.kbest", parallel},
	{"bleu --tokenize none --oracle en.text", "de.kbest", parallel},
}
