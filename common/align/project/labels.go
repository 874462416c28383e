package project

import (
	"bytes"
	"cmp"
	"slices"

	"phrasepipe/common/format/corpus"
)

// Labeller gives each target word a label from the source words that it is linked to
// (Yarowsky, Ngai and Wicentowski 2001).
type Labeller struct {
	// Unlinked is the label of a word that gets none, among labels that mark no spans.
	Unlinked string
	// Spans counts the spans of the source; Lost, those that found no target words.
	Spans, Lost int
}

// Append writes the labels of a target of so many words. If the labels mark spans,
// as B-PER I-PER O do, whole spans are carried, so the result is valid too.
func (l *Labeller) Append(dst []byte, labels [][]byte, links []corpus.Link, targetWords int) []byte {
	if slices.ContainsFunc(labels, func(label []byte) bool { return position(label) == 0 }) {
		return corpus.AppendJoined(dst, l.vote(labels, links, targetWords))
	}
	spans := readSpans(labels)
	l.Spans += len(spans)
	owners := place(spans, links, len(labels), targetWords)
	scheme := schemeOf(labels)
	placed := 0
	for j, owner := range owners {
		if j > 0 {
			dst = append(dst, ' ')
		}
		if owner == nobody {
			dst = append(dst, 'O')
			continue
		}
		opens, closes := j == 0 || owners[j-1] != owner, j == len(owners)-1 || owners[j+1] != owner
		if opens {
			placed++
		}
		dst = append(append(dst, scheme.letter(opens, closes)), spans[owner].suffix...)
	}
	l.Lost += len(spans) - placed
	return dst
}

// vote takes the commonest label of each word's links, and the first of equals.
func (l *Labeller) vote(labels [][]byte, links []corpus.Link, targetWords int) [][]byte {
	type ballot struct {
		word  int32
		label string
	}
	result, most, votes := slices.Repeat([][]byte{[]byte(l.Unlinked)}, targetWords), make([]int, targetWords), map[ballot]int{}
	for _, link := range links {
		votes[ballot{link.Target, string(labels[link.Source])}]++
	}
	for _, link := range links {
		if count := votes[ballot{link.Target, string(labels[link.Source])}]; count > most[link.Target] {
			result[link.Target], most[link.Target] = labels[link.Source], count
		}
	}
	return result
}

// position is the letter with which a label places its word in a span, or 0 if it is
// another kind of label.
func position(label []byte) byte {
	if len(label) == 1 && bytes.ContainsAny(label, "OBIES") || len(label) > 2 && label[1] == '-' && bytes.ContainsAny(label[:1], "BIESLU") {
		return label[0]
	}
	return 0
}

// scheme is the letters of a span's last word, and of a span of one word.
type scheme struct{ last, only byte }

func schemeOf(labels [][]byte) scheme {
	for _, label := range labels {
		switch label[0] {
		case 'E', 'S':
			return scheme{'E', 'S'}
		case 'L', 'U':
			return scheme{'L', 'U'}
		}
	}
	return scheme{'I', 'B'}
}

func (s scheme) letter(opens, closes bool) byte {
	switch {
	case opens && closes:
		return s.only
	case opens:
		return 'B'
	case closes:
		return s.last
	}
	return 'I'
}

// labelled is a span of the source.
type labelled struct {
	span
	suffix []byte // such as -PER
}

// readSpans lets a span open with I, as the IOB1 scheme does.
func readSpans(labels [][]byte) (spans []labelled) {
	open := false
	for i, label := range labels {
		switch letter := label[0]; {
		case letter == 'O':
		case open && bytes.ContainsAny(label[:1], "IEL") && bytes.Equal(label[1:], spans[len(spans)-1].suffix):
			spans[len(spans)-1].last = int32(i)
		default:
			spans = append(spans, labelled{span{int32(i), int32(i)}, label[1:]})
		}
		open = label[0] == 'B' || label[0] == 'I'
	}
	return spans
}

const nobody = -1

// place gives the span of each target word. A span takes the stretch of the target
// that has most of its links, so one stray link cannot drag it across the sentence.
// Shorter spans choose first, since they have fewer words to choose from.
func place(spans []labelled, links []corpus.Link, sourceWords, targetWords int) (owners []int) {
	spanOf, reached := slices.Repeat([]int{nobody}, sourceWords), make([][]int32, len(spans))
	order := make([]int, len(spans))
	for n, s := range spans {
		for i := s.first; i <= s.last; i++ {
			spanOf[i] = n
		}
		order[n] = n
	}
	wanted := make([]bool, targetWords)
	for _, link := range links {
		if n := spanOf[link.Source]; n != nobody {
			reached[n], wanted[link.Target] = append(reached[n], link.Target), true
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(len(reached[a]), len(reached[b])) })
	owners = slices.Repeat([]int{nobody}, targetWords)
	for _, n := range order {
		free := slices.DeleteFunc(reached[n], func(j int32) bool { return owners[j] != nobody })
		slices.Sort(free)
		stretch := bestStretch(free, func(j int32) bool { return !wanted[j] && owners[j] == nobody })
		for j := stretch.first; j <= stretch.last; j++ {
			owners[j] = n
		}
	}
	return owners
}

// bestStretch groups sorted positions across short gaps of spare words, such as the
// "de la" inside a name, and gives the group with most.
func bestStretch(positions []int32, spare func(j int32) bool) span {
	const longestGap = 2
	best, most, first := span{0, -1}, 0, 0
	for k, j := range positions {
		if k > 0 {
			gap := j - positions[k-1] - 1
			if gap > longestGap || gap > 0 && (!spare(j-1) || !spare(j-gap)) {
				first = k
			}
		}
		if k-first+1 > most {
			best, most = span{positions[first], j}, k-first+1
		}
	}
	return best
}
