package feature

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/tagger"
	"phrasepipe/common/text/wordform"
	"phrasepipe/common/text/wordnet"
)

// A token is one view of a word, or of a word pair, as a part of a sparse
// feature's name (NTT 2007, section 2.2.2). A feature fires for every
// combination of its words' tokens.
type token struct {
	name   string
	hashes [2]uint64 // the second is 0 unless it is a pair
}

// Parts are joined by ~ and names end at =; a bar would cut Moses's n-best line.
var escapeToken = strings.NewReplacer("%", "%25", "~", "%7E", "=", "%3D", "|", "%7C", "#", "%23")

func newToken(spelling string) token {
	name := escapeToken.Replace(spelling)
	return token{name, [2]uint64{vocab.Hash([]byte(name))}}
}

func pairToken(source, target token) token {
	return token{source.name + "~" + target.name, [2]uint64{source.hashes[0], target.hashes[0]}}
}

func (k Key) thenToken(t *token) Key {
	if k = k.then(t.hashes[0]); t.hashes[1] != 0 {
		k = k.then(t.hashes[1])
	}
	return k
}

// A tokenView appends the spellings of a word's tokens in one view.
type tokenView func(dst []string, word []byte) []string

// views is all the views of one language.
type views []tokenView

func (v views) perWord(words *vocab.Vocab) *perWord[[]token] {
	var spellings []string
	return &perWord[[]token]{words: words, compute: func(word []byte) (tokens []token) {
		spellings = spellings[:0]
		for _, appendView := range v {
			spellings = appendView(spellings, word)
		}
		for i, spelling := range spellings {
			if spelling != "" && !slices.Contains(spellings[:i], spelling) { // a short word is its own prefix
				tokens = append(tokens, newToken(spelling))
			}
		}
		return tokens
	}}
}

// loadViews reads the arguments for a side, "source" or "target": its views
// (default: surface) and the files that they need.
func loadViews(args *arguments, side, shared string) (v views, err error) {
	classes, tags := args.text(side+"-classes", ""), args.text(side+"-tags", "")
	for name := range strings.SplitSeq(args.text(side+"-views", shared), ",") {
		var one tokenView
		switch {
		case name == "class" && classes == "":
			err = fmt.Errorf("the class view needs %s-classes=FILE, from cluster-words", side)
		case name == "tags" && tags == "":
			err = fmt.Errorf("the tags view needs %s-tags=FILE, from tag-words dictionary", side)
		case name == "class":
			one, err = spellingView("class:"+classes, "class:", args)
		case name == "tags":
			one, err = tagView(args.config.Resolve(tags))
		case name == "synset":
			one, err = synsetView()
		default:
			one, err = spellingView(name, "", args)
		}
		if err != nil {
			return nil, err
		}
		v = append(v, one)
	}
	return v, nil
}

func spellingView(spec, mark string, args *arguments) (tokenView, error) {
	v, err := wordform.ParseIn(spec, args.config.Resolve)
	return func(dst []string, word []byte) []string { return append(dst, string(v.Append([]byte(mark), word))) }, err
}

func tagView(path string) (tokenView, error) {
	dictionary, err := tagger.OpenDictionary(path)
	return func(dst []string, word []byte) []string {
		for _, tag := range dictionary.Lookup(word) {
			dst = append(dst, "tag:"+dictionary.Tags.String(tag))
		}
		return dst
	}, err
}

// maxSynsets keeps a word such as "take", with 44 senses, from swamping the rest.
const maxSynsets = 3

func synsetView() (tokenView, error) {
	dir, ok := wordnet.Installed()
	if !ok {
		return nil, errors.New("the synset view needs WordNet; install wordnet-base, or set WNSEARCHDIR")
	}
	lexicon, err := wordnet.Open(dir)
	return func(dst []string, word []byte) []string {
		synsets := lexicon.Synsets(nil, word)
		for _, synset := range synsets[:min(len(synsets), maxSynsets)] {
			dst = append(dst, "synset:"+synset.String())
		}
		return dst
	}, err
}

// sparse is what every sparse scorer is built on.
type sparse struct {
	name           string
	key            Key
	weights        *Weights
	source, target *perWord[[]token]
}

// sparseFeature is a feature without dense values, which takes the view arguments.
func sparseFeature(attach func(s *sparse, to *Scorers)) loader {
	return func(args *arguments) (*Feature, error) {
		if strings.Contains(args.line.Name, "_") {
			return nil, errors.New("a sparse feature's name cannot have an underscore, which ends it in the names of its weights")
		}
		shared := args.text("views", "surface")
		source, err := loadViews(args, "source", shared)
		if err != nil {
			return nil, err
		}
		target, err := loadViews(args, "target", shared)
		return &Feature{attach: func(f *Feature, to *Scorers) {
			attach(&sparse{f.Name, ownerKey(f.Name), to.Weights, source.perWord(to.Words), target.perWord(to.Words)}, to)
		}}, err
	}
}

// fire adds the features Name_a~b, for each a and b.
func (s *sparse) fire(first, second []token, out *Values) {
	for i := range first {
		stem := s.key.thenToken(&first[i])
		for j := range second {
			key := stem.thenToken(&second[j])
			if out.Score += s.weights.Sparse(key); out.Record != nil {
				out.Record.Sparse = append(out.Record.Sparse, SparseValue{key, s.name + "_" + first[i].name + "~" + second[j].name, 1})
			}
		}
	}
}

// pairMemo remembers what firing a pair of numbered things added to the score.
type pairMemo [1 << pairMemoBits]struct {
	first, second uint32 // never both 0, so an empty slot matches nothing
	score         float32
}

const pairMemoBits = 14

// apply calls fire, unless only the score is wanted and it is known.
func (m *pairMemo) apply(first, second uint32, out *Values, fire func(out *Values)) {
	if out.Record != nil {
		fire(out)
		return
	}
	known := &m[(uint64(first)<<32|uint64(second))*0x9e3779b97f4a7c15>>(64-pairMemoBits)]
	if known.first != first || known.second != second {
		before := out.Score
		out.Score = 0
		fire(out)
		known.first, known.second, known.score, out.Score = first, second, out.Score, before
	}
	out.Score += known.score
}
