package attention

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/subword"
)

// text numbers the words of pairs. The two languages share their numbers.
type text struct {
	words vocab.Vocab
}

type wordPair struct {
	sides [2][]vocab.ID
	links []corpus.Link
}

// read adds pairs, with or without links, and returns them. A pair with an empty
// side teaches nothing about translating, so it is only counted.
func (t *text) read(in *stream.Reader) (pairs []wordPair, empty int, err error) {
	var aligned corpus.AlignedPair
	err = in.Each(func(line []byte) error {
		split, err := corpus.SplitPair(line)
		if err != nil {
			return err
		}
		var pair wordPair
		for l, side := range [...][]byte{split.Source, split.Target} {
			pair.sides[l] = corpus.Intern(make([]vocab.ID, 0, corpus.CountTokens(side)), &t.words, side)
		}
		if len(pair.sides[source]) == 0 || len(pair.sides[target]) == 0 {
			empty++
			return nil
		}
		if split.HasRest {
			if err := aligned.Parse(line); err != nil {
				return fmt.Errorf("%w; if the third column is not links, give --column 1,2", err)
			}
			pair.links = slices.Clone(aligned.Links)
		}
		pairs = append(pairs, pair)
		return nil
	})
	return pairs, empty, err
}

// No word has white space in it, so these cannot be taken for text.
const (
	endSpelling     = "\n"
	unknownSpelling = "\t"
)

// learnPieces finds subwords in both languages at once, so that names and loans
// are cut alike. Each language then keeps those that it uses, and predicts no others.
func (t *text) learnPieces(pairs []wordPair, merges int) (pieces *vocab.Vocab, targetStart, sourceEnd int) {
	const (
		minMerge = 12
		minUse   = 3
		// A character is left unknown if it is rarer than once in so many words.
		rareCharacter = 100_000
	)
	both, counts := make([]int, t.words.Len()), [2][]int{make([]int, t.words.Len()), make([]int, t.words.Len())}
	for _, pair := range pairs {
		for l, side := range pair.sides {
			for _, word := range side {
				both[word]++
				counts[l][word]++
			}
		}
	}
	found := subword.Learn(&t.words, both, merges, minMerge)
	cutter := subword.Cutter{Pieces: found, To: vocab.ID(found.Len()), Unknown: vocab.ID(found.Len())}
	users := make([][2]bool, found.Len())
	for l := range counts {
		uses, characters, total := make([]int, found.Len()+1), map[rune]int{}, 0
		var cut []piece
		for word, count := range counts[l] {
			if count == 0 {
				continue
			}
			total += count
			cut = cutter.Append(cut[:0], t.words.Bytes(vocab.ID(word)))
			for _, p := range cut {
				uses[p] += count
			}
			for _, character := range " " + t.words.String(vocab.ID(word)) {
				characters[character] += count
			}
		}
		for p := range users {
			spelling := found.Bytes(piece(p))
			character, size := utf8.DecodeRune(spelling)
			users[p][l] = size < len(spelling) && uses[p] >= minUse || size == len(spelling) && characters[character] > total/rareCharacter
		}
	}
	pieces = new(vocab.Vocab)
	add := func(wanted [2]bool) int {
		for p := range users {
			if users[p] == wanted {
				pieces.Add(found.Bytes(piece(p)))
			}
		}
		return pieces.Len()
	}
	targetStart = add([2]bool{source: true})
	pieces.AddString(endSpelling)
	pieces.AddString(unknownSpelling)
	sourceEnd = add([2]bool{true, true})
	add([2]bool{target: true})
	return pieces, targetStart, sourceEnd
}

// example is a pair as pieces, with the other side's pieces that each is linked to.
type example struct {
	sides  [2][]piece
	linked [2][]extent // nil without links
}

func (e *example) size() int { return len(e.sides[source]) + len(e.sides[target]) + 2 }

// examples cuts pairs into pieces, and long pairs into parts.
func (t *text) examples(m *Model, pairs []wordPair) (examples []example) {
	var cuts [2][][]piece
	var cutters [2]subword.Cutter
	for l := range cuts {
		cuts[l], cutters[l] = make([][]piece, t.words.Len()), m.cutter(language(l))
	}
	var words [2][]extent
	var pieces []piece
	for _, pair := range pairs {
		var e example
		for l, side := range pair.sides {
			words[l], pieces = words[l][:0], pieces[:0]
			for _, word := range side {
				if cuts[l][word] == nil {
					cuts[l][word] = cutters[l].Append(nil, t.words.Bytes(word))
				}
				words[l] = append(words[l], extent{int32(len(pieces)), int32(len(pieces) + len(cuts[l][word]))})
				pieces = append(pieces, cuts[l][word]...)
			}
			e.sides[l] = slices.Clone(pieces)
		}
		if parts := partsOf(e.sides[source], e.sides[target]); parts > 1 {
			for i := range parts {
				examples = append(examples, example{sides: [2][]piece{part(e.sides[source], i, parts), part(e.sides[target], i, parts)}})
			}
			continue
		}
		e.link(pair.links, words)
		examples = append(examples, e)
	}
	return examples
}

// link gives each piece its word's first link, and any that follow it without a gap.
func (e *example) link(links []corpus.Link, words [2][]extent) {
	if len(links) == 0 {
		return
	}
	e.linked = [2][]extent{make([]extent, len(e.sides[source])), make([]extent, len(e.sides[target]))}
	for _, link := range links {
		ends := [2]extent{words[source][link.Source], words[target][link.Target]}
		for l, own := range ends {
			other := ends[language(l).other()]
			for i := own.from; i < own.to; i++ {
				if linked := &e.linked[l][i]; linked.to == 0 {
					*linked = other
				} else if linked.to == other.from {
					linked.to = other.to
				}
			}
		}
	}
}

// fill makes the batch in which the examples' sentences in one language are predicted.
func (b *batch) fill(end piece, examples []*example, output language) {
	b.reset(end)
	for _, e := range examples {
		b.encode(e.sides[output.other()], output.other())
	}
	for _, t := range tasks {
		if t.output != output {
			continue
		}
		for i, e := range examples {
			from := len(b.decoded)
			b.decode(t, i, e.sides[output], false)
			b.linked = append(b.linked, make([]extent, len(b.decoded)-from)...)
			if copy(b.linked[from:], e.linked[output]); t.rightToLeft {
				slices.Reverse(b.linked[from : len(b.linked)-1])
			}
		}
	}
}
