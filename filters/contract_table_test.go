package filters

// use is one way to run a program. Adding it here puts it through every check
// in contract_test.go: the input rules of docs/formats.md and the inputs that
// are known to break this field's tools.
type use struct {
	command string // a file that it names is made by contractFiles
	input   string // the file on standard input; its name's ending is its kind
	traits  trait
}

type trait int

const (
	// keepsLines: line N out answers line N in.
	keepsLines trait = 1 << iota
	// answersAtOnce: and does so while the pipe stays open.
	answersAtOnce
	// parallel: the input must match another file line by line.
	parallel
	// spills: it sorts on disk beyond --memory.
	spills
	// readsModel: the input is a model, which --encoding and --invalid leave alone.
	readsModel

	lineFilter = keepsLines | answersAtOnce
)

var uses = []use{
	{"tokenize -l de", "de.text", lineFilter},
	{"detokenize -l en", "en.text", lineFilter},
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

	{"pair-lines - en.text", "de.text", keepsLines | parallel},
	{"clean-pairs", "both.pairs", 0},
	{"classify-pairs train", "both.pairs", 0},
	{"classify-pairs --model classifier.bin --scores", "both.pairs", lineFilter},
	{"select-pairs --task de.text --per-sentence 2", "both.pairs", 0},

	{"align-words", "both.pairs", keepsLines},
	{"align-words itg --iterations 1 --beam 3", "both.pairs", keepsLines},
	{"align-words train", "both.pairs", 0},
	{"align-words --model aligner.bin", "both.pairs", lineFilter},
	{"giza-merge --forward - --reverse gold.links", "both.aligned", keepsLines | parallel},
	{"score-links gold.links", "both.aligned", parallel},
	{"score-lexicon", "both.aligned", 0},

	{"extract-rules --grammar phrase", "both.aligned", 0},
	{"extract-rules --grammar hiero --max-span 4", "both.aligned", 0},
	{"extract-rules --grammar left-to-right --max-span 4", "both.aligned", 0},
	{"score-rules --lexicon lexicon.tsv", "phrase.counts", spills},
	{"filter-rules de.text", "phrase.rules", readsModel},

	{"train-lm --order 3", "en.text", spills},
	{"mix-lm --weights 0.5,0.5 - lm.arpa", "other.arpa", readsModel},
	{"score-lm lm.arpa", "en.text", lineFilter},
	{"score-lm lm.bin", "en.text", lineFilter},

	{"compile-model", "phrase.rules", readsModel},
	{"compile-model", "lm.arpa", readsModel},
	{"decode-kbest -f moses.ini -k 3 --search chart", "de.text", lineFilter},
	{"decode-kbest -f moses.ini -k 3 --search stack", "de.text", lineFilter},
	{"decode-kbest -f moses.ini -k 3 --search left-to-right", "de.text", lineFilter},
	{"decode-kbest -f moses.ini --lattices --mbr", "de.plf", lineFilter},
	{"expand-lattice -n 2", "de.plf", 0},
	{"tune-weights -f moses.ini -r en.text", "de.kbest", parallel},
	{"tune-weights online -f moses.ini -r en.text --epochs 1", "de.text", parallel},

	{"featurize train", "both.pairs", 0},
	{"featurize --model1 model1.bin", "de.kbest", lineFilter},
	{"rerank train en.text", "de.kbest", parallel},
	{"rerank --model reranker.bin", "de.kbest", lineFilter},
	{"mbr", "de.kbest", lineFilter},
	{"best", "de.kbest", lineFilter},
	{"convert-kbest -k 2", "de.kbest", lineFilter},

	{"bleu --metric bleu,chrf,ter,nist,wer,per en.text", "en.text", parallel},
	{"report en.text", "en.text", parallel},
	{"report en.text", "de.kbest", parallel},
	{"bleu --tokenize none --oracle en.text", "de.kbest", parallel},
}

// marker is a word in every input, which the checks replace with awkward things.
const marker = "zzqq"

// contractFiles has an empty pair, and pairs with one side empty.
const contractFiles = `
side() { head -n 220 "$ROOT/testdata/demo/train.$1" | tokenize -l $1 | lowercase | sed '2s/^/zzqq /'; printf "$2"; }
side de '\n\nja\nende\n' > de.text
side en '\nyes\n\nend\n' > en.text
pair-lines de.text en.text > both.pairs
align-words < both.pairs > both.aligned
cut -f 3 both.aligned > gold.links
score-lexicon < both.aligned > lexicon.tsv
extract-rules --grammar phrase < both.aligned > phrase.counts
score-rules --lexicon lexicon.tsv < phrase.counts > phrase.rules
cp phrase.rules rules.tsv
train-lm --order 3 < en.text > lm.arpa
head -n 30 en.text | train-lm --order 2 > other.arpa
compile-model lm.arpa > lm.bin
{ cat "$ROOT/testdata/example.ini"; printf '[stack]\n5\n[distortion-limit]\n3\n'; } | sed 's/^100$/10/' > moses.ini
decode-kbest -f moses.ini -k 5 < de.text > de.kbest
sed -E "s/[^ ]+/(('&',-0.5,1),('und',-2,1),),/g; s/.*/(&)/" de.text > de.plf
printf '1\tthe\t_\tDET\n2\tzzqq\t_\tNOUN\n\n1\tgo\t_\tVERB\n' > tiny.conllu
truecase train < de.text > truecaser.bin
tag-words train < tiny.conllu > tagger.bin
split-compounds train < de.text > compounds.bin
segment-morphs train < de.text > morphs.bin
classify-pairs train < both.pairs > classifier.bin
align-words train < both.pairs > aligner.bin
featurize train < both.pairs > model1.bin
rerank train en.text < de.kbest > reranker.bin
`
