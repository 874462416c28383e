package sentence

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/testkit"
)

func driftOf(sources, targets []string) float64 {
	var d Drift
	for n := range min(len(sources), len(targets)) {
		d.Add([]byte(sources[n]), []byte(targets[n]))
	}
	return d.Share()
}

func TestDriftIsTheShareAfterALostLine(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var sources, targets []string
	for range 2000 {
		length := 10 + random.IntN(100)
		sources, targets = append(sources, strings.Repeat("a", length)), append(targets, strings.Repeat("b", length+random.IntN(30)))
	}
	slipped := slices.Delete(slices.Clone(targets), 1500, 1502)
	if got := driftOf(sources, slipped); math.Abs(got-0.25) > 0.01 || driftOf(slipped, sources) != got {
		t.Errorf("a quarter has slipped, not %g", got)
	}
	same := slices.Repeat([]string{"a"}, 500)
	if driftOf(sources, targets)+driftOf(same, same)+driftOf(sources[:99], targets[1:])+driftOf(nil, nil) != 0 {
		t.Error("a false alarm")
	}
}

func TestDriftOnRealCorpora(t *testing.T) {
	for _, name := range []string{
		"tanaka/train.ja en", "multi30k/train.de en", "callhome/train.es en", "chat/train.de en", "kyoto/dev.ja en",
		"catalogs/train.de.gz en.gz", "tagged/train.de.gz en.gz", "americas/gn/train.es.gz gn.gz",
		"americas/hch/train.es.gz hch.gz", "americas/nah/train.es.gz nah.gz", "americas/shp/train.es.gz shp.gz",
	} {
		path, ending, _ := strings.Cut("corpora/"+name, " ")
		stem, _, _ := strings.Cut(path, ".")
		sources, targets := testkit.Lines(t, testkit.Data(t, path)), testkit.Lines(t, testkit.Data(t, stem+"."+ending))
		if whole, slipped := driftOf(sources, targets), driftOf(sources, targets[2:]); whole > 0 || slipped < 0.96 {
			t.Errorf("%s: %.4f as it is, and %.3f when two lines are lost", name, whole, slipped)
		}
	}
}
