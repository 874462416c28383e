package lattice

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/testkit"
)

func arc(word string, score float64, distance int) Arc {
	return Arc{Word: word, Score: score, Distance: distance}
}

func TestParse(t *testing.T) {
	for line, want := range map[string][][]Arc{
		"":                                      nil,
		" () ":                                  nil,
		"((('si', -0.2, 1),('se', -1.7, 1),),)": {{arc("si", -0.2, 1), arc("se", -1.7, 1)}},
		`((('l\'a),',0,2),("it's",-1,-2e0,1)),())`: {{arc("l'a),", 0, 2), arc("it's", -3, 1)}, nil},
		`((('*EPS*', 0, 1), ('\\', 0, 1)))`:        {{arc("", 0, 1), arc(`\`, 0, 1)}},
	} {
		if got, err := Parse([]byte(line)); err != nil || !reflect.DeepEqual(got.Nodes, want) {
			t.Errorf("%s gave %v, %v", line, got, err)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for line, want := range map[string]string{
		"a house":             `expected "(" at byte 1`,
		"((('a', 0, 2),),)":   "past the final node 1",
		"((('a', 0, 0),),)":   "distance 0",
		"((('a', 0, 1.5),),)": "distance 1.5",
		"((('a', nan, 1),),)": "a finite number",
		"((('a', 1),),)":      "a word, a score and a distance",
		"((('a', 0, 1),),())": "no path",
		"((('a":               "closing quote",
		"((('a', 0, 1),),) x": "the end of the line",
	} {
		if _, err := Parse([]byte(line)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func drawLattice(t *rapid.T) Lattice {
	nodes := make([][]Arc, rapid.IntRange(0, 6).Draw(t, "nodes"))
	for from := range nodes {
		for range rapid.IntRange(1, 3).Draw(t, "arcs") {
			nodes[from] = append(nodes[from], Arc{
				Word:     rapid.SampledFrom([]string{"", "a", "b"}).Draw(t, "word"),
				Score:    float64(rapid.IntRange(-6, 0).Draw(t, "score")),
				Distance: rapid.IntRange(1, min(3, len(nodes)-from)).Draw(t, "distance"),
			})
		}
	}
	return Lattice{nodes}
}

// enumerate walks every path, for each text's best score and the total probability.
func enumerate(l Lattice) (best map[string]float64, mass float64) {
	best = map[string]float64{}
	var walk func(node int, text string, score float64)
	walk = func(node int, text string, score float64) {
		if node < len(l.Nodes) {
			for _, arc := range l.Nodes[node] {
				walk(node+arc.Distance, strings.TrimSpace(text+" "+arc.Word), score+arc.Score)
			}
			return
		}
		if known, ok := best[text]; !ok || score > known {
			best[text] = score
		}
		mass += math.Exp(score)
	}
	walk(0, "", 0)
	return best, mass
}

func TestBestPathsMatchEnumeration(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l, n := drawLattice(t), rapid.IntRange(1, 12).Draw(t, "n")
		best, mass := enumerate(l)
		scores := slices.Sorted(maps.Values(best))
		slices.Reverse(scores)
		paths, err := l.BestPaths(n)
		if err != nil || len(paths) != min(n, len(best)) {
			t.Fatalf("got %v, %v of %v", paths, err, best)
		}
		for i, path := range paths {
			score, unused := best[path.Text]
			if !unused || score != scores[i] || math.Abs(path.Confidence-(score-math.Log(mass))) > 1e-9 {
				t.Fatalf("path %d of %v is wrong", i, paths)
			}
			delete(best, path.Text)
		}
	})
}

func TestWithoutEpsilonsKeepsBestScores(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := drawLattice(t)
		plain, err := l.WithoutEpsilons()
		want, _ := enumerate(l)
		got, _ := enumerate(plain)
		delete(want, "")
		delete(got, "")
		if err != nil || plain.HasEpsilons() || !maps.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func TestThinningKeepsTheBestPathAndInventsNone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := drawLattice(t)
		thin, err := l.Thinned(1)
		all, _ := enumerate(l)
		kept, _ := enumerate(thin)
		delete(all, "")
		delete(kept, "")
		for text, score := range kept {
			if best, ok := all[text]; !ok || score > best {
				t.Fatalf("%q with %v is no path of %v", text, score, all)
			}
		}
		if err != nil || len(all) > 0 && slices.Max(slices.Collect(maps.Values(kept))) != slices.Max(slices.Collect(maps.Values(all))) {
			t.Fatalf("kept %v of %v, %v", kept, all, err)
		}
	})
}

func TestReaderTakesProbabilitiesAndSeveralScores(t *testing.T) {
	reader := Reader{Scores: 2, CountWords: true, Probabilities: true}
	for line, want := range map[string]Arc{
		"((('a', 1, 0, 1),),)":      {"a", 0, 1, [3]float32{-100, -1}},
		"((('*EPS*', -2, 3, 1),),)": {"", -2, 1, [3]float32{3}},
	} {
		if l, _, err := reader.Parse([]byte(line)); err != nil || l.Nodes[0][0] != want {
			t.Errorf("%s gave %v, %v", line, l, err)
		}
	}
	if _, _, err := reader.Parse([]byte("((('a', 1, 1),),)")); err == nil {
		t.Error("a missing score was not refused")
	}
}

func TestLongLatticeOfTies(t *testing.T) {
	l := Lattice{slices.Repeat([][]Arc{{arc("a", -0.1, 1), arc("b", -0.1, 1), arc("", -0.1, 1)}}, 50_000)}
	if paths, err := l.BestPaths(3); err != nil || len(paths) != 3 {
		t.Errorf("got %d paths, %v", len(paths), err)
	}
	if _, err := l.WithoutEpsilons(); err == nil {
		t.Error("a quadratic number of arcs was not refused")
	}
}

func TestBestPathIsTheRecognizersOwn(t *testing.T) {
	transcripts, differing := testkit.Lines(t, testkit.Data(t, "corpora/callhome/dev.es")), 0
	for i, line := range testkit.Lines(t, testkit.Data(t, "corpora/callhome/dev.es.plf")) {
		l, err := Parse([]byte(line))
		testkit.Check(t, err)
		paths, err := l.BestPaths(1)
		testkit.Check(t, err)
		if paths[0].Text != transcripts[i] {
			differing++
		}
	}
	if differing > len(transcripts)/100 {
		t.Errorf("%d best paths differ from the transcripts", differing)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`((('a', -0.2, 1),("*EPS*", -1, 2),),(('b\'', 0, 1),),)`)
	f.Fuzz(func(t *testing.T, line string) {
		l, err := Parse([]byte(line))
		if err != nil {
			return
		}
		if paths, err := l.BestPaths(2); err != nil || len(paths) == 0 || !(paths[0].Confidence <= 0) {
			t.Fatalf("got %v, %v", paths, err)
		}
		if plain, err := l.WithoutEpsilons(); err == nil {
			testkit.Check(t, plain.check())
		}
	})
}
