package tune

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/kbest"
)

const paddingConfig = "[feature]\nErrors name=E\nWordPenalty name=Length\n[weight]\nE= -1\nLength= 0\n"

// paddingTask has candidates that get some words wrong, and then go on guessing.
// Guesses raise recall, and leaving the hard words out lowers an error rate.
func paddingTask() (k task) {
	random := rand.New(rand.NewPCG(1, 0))
	word := func() string { return strings.Repeat(string(rune('a'+random.IntN(20))), 4) }
	var lists []byte
	for id := range 80 {
		reference := make([]string, 10)
		for i := range reference {
			reference[i] = word()
		}
		list := kbest.List{ID: id}
		for length := 4; length <= 20; length++ {
			words := slices.Clone(reference[:3])
			for len(words) < length {
				words = append(words, word())
			}
			h := kbest.Hyp{Text: strings.Join(words, " ")}
			h.SetFeature("E", math.Abs(float64(length-10))+3*random.NormFloat64())
			h.SetFeature("Length", -float64(length))
			list.Hyps = append(list.Hyps, h)
		}
		lists = kbest.JSON.Append(lists, &list)
		k.references = append(k.references, []string{strings.Join(reference, " ")})
	}
	k.lists = string(lists)
	return k
}

func TestNoMetricBuysItsScoreWithLength(t *testing.T) {
	dev := paddingTask()
	for _, name := range []string{"chrf", "per"} {
		for _, tuner := range tuners[:4] {
			weights := loadWeights(t, paddingConfig)
			dev.tune(t, weights, name, 1, defaults(tuner))
			p, _ := dev.pool(t, weights, name, 1).problem(1)
			if ratio := p.metric.Ratio(p.total(p.choose(p.start))); math.Abs(ratio-1) > 0.1 {
				t.Errorf("%s on %s: the output is %.2f times the references' length", tuner, name, ratio)
			}
		}
	}
}

func TestMaxStepBoundsEveryTuner(t *testing.T) {
	dev := newTask(1, 40, 0.1)
	for _, tuner := range tuners[:4] {
		weights, options := loadWeights(t, testConfig, "W"), defaults(tuner)
		before, _ := dev.pool(t, weights, "bleu", 1).problem(1)
		options.MaxStep = 0.2
		dev.tune(t, weights, "bleu", 1, options)
		after, _ := dev.pool(t, weights, "bleu", 1).problem(1)
		spreads := before.denseSpreads()
		scale(after.start, size(before.start, spreads)/size(after.start, spreads))
		addScaled(after.start, -1, before.start)
		if step := size(after.start, spreads) / size(before.start, spreads); step < 0.15 || step > 0.25 {
			t.Errorf("%s moved by %.2f", tuner, step)
		}
	}
}

func TestTunersRecoverPlantedWeights(t *testing.T) {
	planted, random := []float64{0.5, -0.3, 0.2}, rand.New(rand.NewPCG(2, 0))
	reference := strings.Fields("a b c d e f g h i j k l m n o p q r s t")
	var dev task
	for id := range 100 {
		for range 15 {
			x := []float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}
			right := min(20, max(0, int(10+5*(planted[0]*x[0]+planted[1]*x[1]+planted[2]*x[2])+random.Float64())))
			text := strings.Join(reference[:right], " ") + strings.Repeat(" x", 20-right)
			dev.lists += fmt.Sprintf("%d ||| %s ||| E= %g N= %g %g ||| 0\n", id, text, x[0], x[1], x[2])
		}
		dev.references = append(dev.references, []string{strings.Join(reference, " ")})
	}
	for _, tuner := range tuners[:4] {
		weights, options := loadWeights(t, testConfig), defaults(tuner)
		if options.Regularization = 0.1; tuner == "mira" {
			options.Regularization = 0.03
		}
		dev.tune(t, weights, "bleu", 1, options)
		dev.tune(t, weights, "bleu", 1, options)
		expectClose(t, weights.values[1:4], planted, 0.05)
	}
}

func TestListsMeetTheReferencesOfTheirIDs(t *testing.T) {
	dev := newTask(1, 30, 1)
	want := dev.tune(t, loadWeights(t, testConfig, "W"), "bleu", 2, defaults("mert"))
	lines := slices.Collect(strings.Lines(dev.lists))
	slices.Reverse(lines)
	dev.lists = strings.Join(lines, "")
	if got := dev.tune(t, loadWeights(t, testConfig, "W"), "bleu", 2, defaults("mert")); got != want {
		t.Errorf("reversed lists give %+v, not %+v", got, want)
	}
	// The sentences without a list are left out, and not counted as untranslated.
	dev.lists = strings.Join(lines[:10], "")
	if got := dev.tune(t, loadWeights(t, testConfig, "W"), "bleu", 2, defaults("mert")); got.Candidates != 120 || got.Predicted < want.Predicted-15 {
		t.Errorf("a third of the lists give %+v", got)
	}
}
