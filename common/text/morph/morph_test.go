package morph

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
	"phrasepipe/common/sys/vocab"
)

func count(t testing.TB, text string) *Counts {
	t.Helper()
	counts, err := CountWords(stream.FromString("text", text))
	testkit.Check(t, err)
	return counts
}

func TestCompoundsTakeTheBestGeometricMean(t *testing.T) {
	var text strings.Builder
	for word, times := range map[string]int{"aktionsplan": 40, "aktion": 90, "plan": 70, "akt": 20, "ion": 5, "freitag": 60, "frei": 50, "tag": 50} {
		text.WriteString(strings.Repeat(word+"\n", times))
	}
	model := NewCompoundModel(count(t, text.String()))
	for _, c := range []struct {
		options CompoundOptions
		want    string
	}{
		{CompoundOptions{MinLength: 3, Fillers: []string{"s"}}, "aktion plan  freitag\ttag plan tags"},
		{CompoundOptions{MinLength: 3}, "Aktionsplan  freitag\ttag plan tags"},
		{CompoundOptions{MinLength: 4, Fillers: []string{"s"}}, "aktion plan  freitag\ttagplan tags"},
		{CompoundOptions{MinLength: 3, MinCount: 51, MaxCount: 40, Fillers: []string{"s"}}, "Aktionsplan  freitag\ttagplan tags"},
	} {
		splitter := &Splitter{Model: model, CompoundOptions: c.options}
		if got := string(splitter.Append(nil, []byte("Aktionsplan  freitag\ttagplan tags"))); got != c.want {
			t.Errorf("%+v gave %q, want %q", c.options, got, c.want)
		}
	}
}

// The running cost must be that of the final analyses, counted afresh.
func TestTrainingLowersTheTrueCodeLength(t *testing.T) {
	random, syllables := rand.New(rand.NewPCG(1, 2)), []string{"ka", "ta", "lo", "ön", "s", "&apos;", "mi"}
	var text strings.Builder
	for range 2000 {
		for range 1 + random.IntN(4) {
			text.WriteString(syllables[random.IntN(len(syllables))])
		}
		text.WriteString(" ")
	}
	counts := count(t, text.String())
	trainer := newTrainer(counts, MorphOptions{Weighting: ByTokens, CorpusWeight: 1})
	before := trainer.cost.total()
	trainer.train(counts.words.Len(), 1)

	segmenter := &Segmenter{Model: trainer.model(&counts.words)}
	morphs, letters, words := make(map[string]float64), make(map[string]float64), 0.0
	for word, times := range counts.counts {
		words += float64(times)
		for morph := range strings.SplitSeq(string(segmenter.Append(nil, counts.words.Bytes(vocab.ID(word)))), "@@ ") {
			morphs[morph] += float64(times)
		}
	}
	for morph := range morphs {
		if strings.Count(morph, "&") != strings.Count(morph, ";") {
			t.Errorf("an escape was cut: %s", morph)
		}
		for _, letter := range morph {
			letters[string(letter)]++
		}
	}
	want := naiveCost(morphs, words) + naiveCost(letters, float64(len(morphs))) - logFactorial(int64(len(morphs)))
	if got := trainer.cost.total(); math.Abs(got-want) > 1e-4 || got >= before {
		t.Errorf("the cost went from %g to %g; counted afresh it is %g", before, got, want)
	}
}

func naiveCost(counts map[string]float64, endMarks float64) float64 {
	total := endMarks
	for _, c := range counts {
		total += c
	}
	cost := -endMarks * math.Log(endMarks/total)
	for _, c := range counts {
		cost -= c * math.Log(c/total)
	}
	for k := 1.0; k <= float64(len(counts)); k++ { // log C(total-1, types)
		cost += math.Log((total - k) / k)
	}
	return cost
}

func TestReleasedModelsStillWork(t *testing.T) {
	compounds, err := stream.ReadFile(testkit.Fixture("formats/compound-splitter-v1.bin"), ReadCompoundModel)
	testkit.Check(t, err)
	splitter := &Splitter{Model: compounds, CompoundOptions: CompoundOptions{MinLength: 3, MinCount: 5, Fillers: []string{"s"}}}
	if got := string(splitter.Append(nil, []byte("aktionsplan Haustür"))); got != "Aktion Plan Haus Tür" {
		t.Errorf("compounds: %s", got)
	}
	morphs, err := stream.ReadFile(testkit.Fixture("formats/morph-segmenter-v1.bin"), ReadMorphModel)
	testkit.Check(t, err)
	if got := string((&Segmenter{Model: morphs}).Append(nil, []byte("walked workings 12"))); got != "walk@@ ed work@@ ing@@ s 12" {
		t.Errorf("morphs: %s", got)
	}
}

func FuzzMorphsJoinBack(f *testing.F) {
	f.Add("walk walks jump jumps", " walks  a@@ @@ @@@\tjumped@@\t@ e\u0301 "+strings.Repeat("s", 300)+" @@")
	f.Add("", "")
	f.Fuzz(func(t *testing.T, training, line string) {
		counts, err := CountWords(stream.FromString("text", training))
		if err != nil {
			return
		}
		segmenter := &Segmenter{Model: TrainMorphs(counts, MorphOptions{Weighting: ByLog, CorpusWeight: 1})}
		for _, text := range []string{line, training} {
			if back := string(AppendJoined(nil, segmenter.Append(nil, []byte(text)))); back != text {
				t.Errorf("%q came back as %q", text, back)
			}
		}
	})
}
