package extract

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func run(text string, options Options) []string {
	var out bytes.Buffer
	if err := Run(stream.FromString("test", text), &out, options, 2); err != nil {
		return []string{err.Error()}
	}
	return slices.Sorted(strings.Lines(out.String()))
}

// naive extracts by the definitions, trying every pair of spans and every set of holes.
type naive struct {
	Options
	sourceLength, targetLength int32
	links                      []corpus.Link
}

func inside(s span, position int32) bool { return s.start <= position && position < s.end }

func spans(length int32, longest int) (all []span) {
	for start := range length {
		for end := start + 1; end <= length && int(end-start) <= longest; end++ {
			all = append(all, span{start, end})
		}
	}
	return all
}

// slack counts the words of s that do not lie between two linked words of s.
func (n naive) slack(s span, end func(corpus.Link) int32) (count int32) {
	linked := func(part span) bool {
		return slices.ContainsFunc(n.links, func(l corpus.Link) bool { return inside(part, end(l)) })
	}
	for i := s.start; i < s.end; i++ {
		if !linked(span{s.start, i + 1}) || !linked(span{i, s.end}) {
			count++
		}
	}
	return count
}

func (n naive) phrases() (all []phrase) {
	for _, f := range spans(n.sourceLength, n.MaxSpan) {
		for _, e := range spans(n.targetLength, n.MaxSpan) {
			some := func(holds func(corpus.Link) bool) bool { return slices.ContainsFunc(n.links, holds) }
			p := phrase{f, e, n.slack(f, func(l corpus.Link) int32 { return l.Source }) + n.slack(e, func(l corpus.Link) int32 { return l.Target })}
			if some(func(l corpus.Link) bool { return inside(f, l.Source) }) && (p.slack == 0 || !n.Tight) &&
				!some(func(l corpus.Link) bool { return inside(f, l.Source) != inside(e, l.Target) }) {
				all = append(all, p)
			}
		}
	}
	return all
}

func (n naive) rules(whole phrase, holes, phrases []phrase) (all []string) {
	if text, ok := n.spell(whole, holes); ok {
		all = append(all, text)
	}
	for _, p := range phrases {
		clashes := slices.ContainsFunc(holes, func(h phrase) bool {
			return p.source.start < h.source.end || p.source.start == h.source.end && (!n.AdjacentGaps || p.target.start == h.target.end) || p.target.overlaps(h.target)
		})
		allowed := len(holes) < n.MaxGaps && int(whole.slack) <= n.Slack && int(p.slack) <= n.HoleSlack
		if allowed && !clashes && whole.source.contains(p.source) && whole.target.contains(p.target) && int(p.source.length()) >= n.MinHole {
			all = append(all, n.rules(whole, append(slices.Clone(holes), p), phrases)...)
		}
	}
	return all
}

func (n naive) spell(whole phrase, holes []phrase) (string, bool) {
	symbols := func(letter string, side func(phrase) span) (tokens []string) {
		for i := side(whole).start; i < side(whole).end; i++ {
			if h := slices.IndexFunc(holes, func(h phrase) bool { return inside(side(h), i) }); h >= 0 {
				tokens = append(tokens, fmt.Sprintf("[X,%d]", h+1))
			} else {
				tokens = append(tokens, fmt.Sprint(letter, i))
			}
		}
		return slices.Compact(tokens)
	}
	source, target := symbols("f", func(p phrase) span { return p.source }), symbols("e", func(p phrase) span { return p.target })
	var links []string
	for _, l := range n.links {
		if i := slices.Index(source, fmt.Sprint("f", l.Source)); i >= 0 {
			links = append(links, fmt.Sprintf("%d-%d", i, slices.Index(target, fmt.Sprint("e", l.Target))))
		}
	}
	targetText := strings.Join(target, " ")
	return strings.Join(source, " ") + "\t" + targetText + "\t" + strings.Join(links, " "),
		len(links) > 0 && len(source) <= n.MaxSymbols && (n.Grammar != rule.LeftToRight || !strings.Contains(targetText, "] e"))
}

func numbered(letter string, n int32) (text string) {
	for i := range n {
		text += fmt.Sprint(letter, i, " ")
	}
	return text
}

func TestRulesAreThoseOfTheDefinition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		between := func(least, most int) int { return rapid.IntRange(least, most).Draw(t, "") }
		n := naive{sourceLength: int32(8 - between(1, 7)), targetLength: int32(8 - between(1, 7)), Options: Options{
			Grammar: rule.Grammar(between(1, 2)), MaxSpan: 8 - between(1, 6), MaxSymbols: 7 - between(1, 6), MaxGaps: 3 - between(0, 3),
			MinHole: between(1, 2), AdjacentGaps: between(0, 1) == 1, Tight: between(0, 3) == 3, Slack: 4 - between(0, 4), HoleSlack: 3 - between(0, 3),
		}}
		for i := range int(n.sourceLength) {
			for range between(1, 4) % 3 {
				n.links = append(n.links, corpus.Link{Source: int32(i), Target: int32(i+between(0, 6)) % n.targetLength})
			}
		}
		n.links = corpus.SortLinks(n.links)
		var want []string
		phrases := n.phrases()
		for _, whole := range phrases {
			rules := n.rules(whole, nil, phrases)
			for _, text := range rules {
				want = append(want, fmt.Sprintf("%s\t%.6g\t%s\n", text, 1/float64(len(rules)), n.Grammar))
			}
		}
		slices.Sort(want)
		line := fmt.Sprintf("%s\t%s\t%s\n", numbered("f", n.sourceLength), numbered("e", n.targetLength), corpus.AppendLinks(nil, n.links))
		if got := run(line, n.Options); !slices.Equal(got, want) {
			t.Fatalf("%+v\ngot  %q\nwant %q", n, got, want)
		}
	})
}

func TestPhrasePairsAndOrientationsAreMoses(t *testing.T) {
	var aligned strings.Builder
	targets, links := testkit.Lines(t, testkit.Data(t, "golden/align/corpus.en")), testkit.Lines(t, testkit.Data(t, "golden/align/aligned.grow-diag-final-and"))
	for i, source := range testkit.Lines(t, testkit.Data(t, "golden/align/corpus.de")) {
		fmt.Fprintf(&aligned, "%s\t%s\t%s\n", source, targets[i], links[i])
	}
	got := run(aligned.String(), Defaults(rule.Phrase))
	for i, line := range got {
		columns := strings.Split(strings.TrimSpace(line), "\t")
		got[i] = columns[0] + " ||| " + columns[1] + " ||| " + columns[5]
	}
	want := testkit.Lines(t, testkit.Data(t, "golden/phrase/extract.o.sorted.gz"))
	for i := range want {
		want[i] = strings.TrimSpace(want[i])
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("our %d lines differ from Moses's %d", len(got), len(want))
	}
}

func TestALongSentenceYieldsAllItsPhrases(t *testing.T) {
	const words = 50_000
	var links []corpus.Link
	for i := range int32(words) {
		links = append(links, corpus.Link{Source: i, Target: words - 1 - i})
	}
	line := fmt.Sprintf("%s\t%s\t%s\n", strings.Repeat("f ", words), strings.Repeat("e ", words), corpus.AppendLinks(nil, links))
	if got, want := len(run(line, Defaults(rule.Phrase))), 7*words-21; got != want {
		t.Errorf("got %d phrase pairs, want %d", got, want)
	}
}
