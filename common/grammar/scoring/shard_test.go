package scoring

import (
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/grammar/extract"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestShardsGiveTheSameTable(t *testing.T) {
	aligned := randomCorpus(150)
	for _, grammar := range []rule.Grammar{rule.Phrase, rule.Hiero, rule.LeftToRight} {
		counts := counted(t, aligned, extract.Defaults(grammar))
		s := Scorer{Lexicon: lexiconOf(t, aligned), Smoothing: KneserNey, Extras: extraNamed(t, "chi-square"), Memory: 64 << 20, Threads: 2}
		lines := strings.SplitAfter(counts, "\n")
		shares := []string{strings.Join(lines[:10], ""), "", strings.Join(lines[10:], "")}
		var table strings.Builder
		dir := t.TempDir()
		for pass := 1; pass <= 3; pass++ {
			for i, share := range shares {
				_, err := s.ScorePass(pass, Shard{i, len(shares), dir}, func() *stream.Reader { return stream.FromString("counts", share) }, &table)
				testkit.Check(t, err)
			}
		}
		if table.String() != scored(t, s, counts) {
			t.Errorf("%v: the shards' table differs", grammar)
		}
		s.Smoothing = GoodTuring
		if _, err := s.ScorePass(3, Shard{0, len(shares), dir}, nil, &table); err == nil {
			t.Error("files made with other flags were taken")
		}
	}
}

func TestPruningWhileScoringIsFiltering(t *testing.T) {
	aligned := randomCorpus(150)
	counts := counted(t, aligned, extract.Defaults(rule.Hiero))
	s := Scorer{Lexicon: lexiconOf(t, aligned)}
	whole := scored(t, s, counts)
	var filtered strings.Builder
	testkit.Check(t, Filter{MinGapCount: 0.3, Top: 2, By: 3}.Run(stream.FromString("table", whole), &filtered, 1))
	s.MinGapCount, s.Top = 0.3, 2
	got := scored(t, s, counts)
	if got != filtered.String() || len(got) == len(whole) || !slices.Contains(strings.Fields(got), "[X,1]") {
		t.Errorf("pruning kept %d bytes and filtering %d, of %d", len(got), filtered.Len(), len(whole))
	}
}
