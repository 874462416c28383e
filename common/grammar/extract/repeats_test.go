package extract

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestOnlyLongUniqueSourcesAreLeftOut(t *testing.T) {
	random, options := rand.New(rand.NewPCG(1, 1)), Defaults(rule.Hiero)
	var pairs []string
	givers := map[string]int{}
	sourceOf := func(line string) string { return line[:strings.IndexByte(line, '\t')] }
	for range 40 {
		var words []string
		for range 5 {
			words = append(words, fmt.Sprint("w", random.IntN(5)))
		}
		pair := strings.Join(words, " ") + "\ta b c d e\t0-0 1-2 2-1 3-3 4-4\n"
		sources := map[string]bool{}
		for _, line := range run(pair, options) {
			sources[sourceOf(line)] = true
		}
		for source := range sources {
			givers[source]++
		}
		pairs = append(pairs, pair)
	}
	text := strings.Join(pairs, "")
	all := run(text, options)
	var err error
	options.MaxUnique = 3
	options.Repeats, err = FindRepeats(stream.Opener{}, testkit.WriteFile(t, "pairs", text), options, 3)
	testkit.Check(t, err)
	want := slices.DeleteFunc(slices.Clone(all), func(line string) bool {
		source := sourceOf(line)
		return givers[source] == 1 && (strings.Contains(source, "[X") || strings.Count(source, " ") >= 3)
	})
	if got := run(text, options); !slices.Equal(got, want) || len(want) == len(all) {
		t.Errorf("%d of %d rules are left, want %d", len(got), len(all), len(want))
	}
}
