package prepare

import (
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/system"
	"phrasepipe/common/system/protect"
)

// Part is a stretch of a text: a sentence, or what stands between two and is copied.
type Part struct {
	Raw      string
	Sentence *Sentence // nil for a part that is copied
}

type span struct{ start, end int }

// layout is a text on its way to being cut into parts.
type layout struct {
	text   string
	pieces []protect.Piece
	pairs  []protect.Pair
	breaks []span // what lies between sentences; it may be empty, as in Chinese
	// accelerator is the offset of the letter that it marked, now that its sign is gone.
	accelerator int
	sign        byte
	hasMarkup   bool
}

// Parts cuts a text into sentences, and makes their tokens. Under the old treatments
// of text, all of it is one sentence.
func (w *Worker) Parts(side Side, text string) ([]Part, error) { return w.parts(side, text, false) }

// Fragments is Parts, cut at every protected piece and tag as well. Then nothing that
// a decoder does can harm those.
func (w *Worker) Fragments(text string) ([]Part, error) { return w.parts(Source, text, true) }

func (w *Worker) parts(side Side, text string, atPieces bool) ([]Part, error) {
	s := &w.sides[side]
	if w.Tokens != system.Reversible {
		sentence, err := s.wholeLine(text)
		return []Part{{text, sentence}}, err
	}
	l := layout{text: text, accelerator: protect.FindAccelerator(text, s.isKnown)}
	own, err := w.patterns.Find([]byte(text))
	if err != nil {
		return nil, err
	}
	if at := l.accelerator; at >= 0 && slices.ContainsFunc(own, func(o [2]int) bool { return o[0] <= at && at < o[1] }) {
		l.accelerator = -1
	} else if at >= 0 {
		l.text, l.sign = text[:at]+text[at+1:], text[at]
		for i := range own {
			if own[i][0] > at {
				own[i] = [2]int{own[i][0] - 1, own[i][1] - 1}
			}
		}
	}
	l.pieces, l.pairs = protect.TakePairs(l.text, protect.Overlay(protect.Find(l.text), own))
	l.hasMarkup = w.Markup || len(l.pairs) > 0 || slices.ContainsFunc(l.pieces, func(p protect.Piece) bool { return p.Kind == protect.Tag || l.text[p.Start] == '&' })
	masked := l.masked()
	l.breakAtSpace(masked)
	l.breakAtTags(atPieces)
	l.breakAtSentences(s, masked)
	l.breakPairs()
	return l.cut(s, masked), nil
}

const maskedTag = '\f' // white space to the sentence splitter, but no break

// masked is the text with each piece spelt as a word, and each paired tag as space.
func (l *layout) masked() []byte {
	masked := []byte(l.text)
	fill := func(piece protect.Piece, with byte) {
		for i := piece.Start; i < piece.End; i++ {
			masked[i] = with
		}
	}
	for _, piece := range l.pieces {
		fill(piece, 'X')
	}
	for _, pair := range l.pairs {
		fill(pair.Open, maskedTag)
		fill(pair.Close, maskedTag)
	}
	return masked
}

// breakAtSpace breaks at line ends, tabs, and the spaces that line up columns. Two may
// be a slip of the finger, except in an indented line.
func (l *layout) breakAtSpace(masked []byte) {
	widest := 2
	if strings.HasPrefix(l.text, " ") {
		widest = 1
	}
	for start, end := 0, 0; start < len(masked); start = max(end, start+1) {
		for end = start; end < len(masked) && strings.IndexByte(" \t\r\n", masked[end]) >= 0; {
			end++
		}
		if end-start > widest || strings.ContainsAny(l.text[start:end], "\t\r\n") {
			l.breaks = append(l.breaks, span{start, end})
		}
	}
}

// breakAtTags breaks at tags that part sentences, and where one element touches the next.
func (l *layout) breakAtTags(atPieces bool) {
	parts := func(piece protect.Piece) bool {
		return atPieces || piece.Kind == protect.Tag && protect.IsBlock(l.text[piece.Start:piece.End])
	}
	for _, piece := range l.pieces {
		if parts(piece) {
			l.breaks = append(l.breaks, span{piece.Start, piece.End})
		}
	}
	ends := map[int]bool{}
	for _, pair := range l.pairs {
		if ends[pair.Close.End] = true; ends[pair.Open.Start] {
			l.breaks = append(l.breaks, span{pair.Open.Start, pair.Open.Start})
		}
		if parts(pair.Open) {
			l.breaks = append(l.breaks, span{pair.Open.End, pair.Open.End})
		}
	}
}

// breakAtSentences leaves with each sentence the tags that close or open right beside it.
func (l *layout) breakAtSentences(s *sideWorker, masked []byte) {
	sentences := s.splitter.Split(nil, masked)
	if len(sentences) < 2 {
		return
	}
	closes, opens := map[int]int{}, map[int]int{}
	for _, pair := range l.pairs {
		closes[pair.Close.Start], opens[pair.Open.End] = pair.Close.End, pair.Open.Start+1
	}
	for i := 1; i < len(sentences); i++ {
		gap := span{sentences[i-1].End, sentences[i].Start}
		for closes[gap.start] > 0 {
			gap.start = closes[gap.start]
		}
		for opens[gap.end] > 0 {
			gap.end = opens[gap.end] - 1
		}
		l.breaks = append(l.breaks, gap)
	}
}

// breakPairs makes breaks of the tags of each pair that does not lie within one
// sentence. They then stay where they are.
func (l *layout) breakPairs() {
	byStart := func(a, b span) int { return a.start - b.start }
	slices.SortFunc(l.breaks, byStart)
	breaks := l.breaks
	l.pairs = slices.DeleteFunc(l.pairs, func(pair protect.Pair) bool {
		i, _ := slices.BinarySearchFunc(breaks, span{start: pair.Open.Start + 1}, byStart)
		broken := i < len(breaks) && breaks[i].start < pair.Close.End || i > 0 && breaks[i-1].end > pair.Open.Start
		if broken {
			l.breaks = append(l.breaks, span{pair.Open.Start, pair.Open.End}, span{pair.Close.Start, pair.Close.End})
		}
		return broken
	})
	slices.SortFunc(l.breaks, byStart)
}

// cut makes a sentence of each stretch between breaks that has something to translate.
func (l *layout) cut(s *sideWorker, masked []byte) (parts []Part) {
	for _, piece := range l.pieces {
		clear(masked[piece.Start:piece.End])
	}
	copied, from := 0, 0
	for _, next := range append(l.breaks, span{len(l.text), len(l.text)}) {
		start, end := from, max(from, next.start)
		from = max(from, next.end)
		end = start + len(strings.TrimRightFunc(l.text[start:end], unicode.IsSpace))
		start = end - len(strings.TrimLeftFunc(l.text[start:end], unicode.IsSpace))
		if !strings.ContainsFunc(string(masked[start:end]), unicode.IsLetter) {
			continue
		}
		if copied < start {
			parts = append(parts, Part{Raw: l.raw(copied, start)})
		}
		parts, copied = append(parts, Part{l.raw(start, end), s.newSentence(l, start, end)}), end
	}
	if copied < len(l.text) {
		parts = append(parts, Part{Raw: l.raw(copied, len(l.text))})
	}
	return parts
}

// raw is a stretch of the text as it came.
func (l *layout) raw(start, end int) string {
	if at := l.accelerator; start <= at && at < end {
		return l.text[start:at] + string(l.sign) + l.text[at:end]
	}
	return l.text[start:end]
}
