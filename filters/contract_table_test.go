package filters

import "slices"

// use is one way to run a program. Adding it to uses puts it through every check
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

// uses gathers the rows of uses_AREA_test.go.
var uses = slices.Concat(textUses, pairsUses, alignUses, lmUses, decodeUses, learnUses, evalUses, systemUses)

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
cp -R "$ROOT/testdata/formats/system-v1" system
truecase train < de.text > truecaser.bin
tag-words train < tiny.conllu > tagger.bin
split-compounds train < de.text > compounds.bin
segment-morphs train < de.text > morphs.bin
classify-pairs train < both.pairs > classifier.bin
align-words train < both.pairs > aligner.bin
featurize train < both.pairs > model1.bin
rerank train en.text < de.kbest > reranker.bin
`
