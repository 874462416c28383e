package decoder

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestChartSearchAgainstMoses(t *testing.T) {
	const rounding = 0.002 // Moses prints three decimals
	config, err := mosesini.Load(testkit.Data(t, "golden/decode-hiero/moses.ini"))
	testkit.Check(t, err)
	model, err := Load(config, runtime.NumCPU())
	testkit.Check(t, err)
	var output strings.Builder
	job := Job{Request: Request{K: 1}, Threads: runtime.NumCPU(), Print: func(dst []byte, list *kbest.List) []byte {
		return append(list.AppendJSON(dst), '\n')
	}}
	testkit.Check(t, model.Run(job, testkit.Open(t, testkit.Data(t, "golden/decode-hiero/input")), &output))
	ours, err := kbest.ReadAll(stream.FromString("ours", output.String()))
	testkit.Check(t, err)
	moses, err := kbest.ReadAll(testkit.Open(t, testkit.Data(t, "golden/decode-hiero/10best.gz")))
	testkit.Check(t, err)

	same := 0
	for i, list := range moses {
		got, want := ours[i].Hyps[0], list.Hyps[0]
		if got.Text != want.Text || math.Abs(got.Score-want.Score) > rounding {
			continue
		}
		same++
		for _, f := range want.Features {
			if !slices.EqualFunc(got.Feature(f.Name), f.Values, func(a, b float64) bool { return math.Abs(a-b) <= rounding }) {
				t.Errorf("sentence %d: %s is %v, but %v in Moses", i, f.Name, got.Feature(f.Name), f.Values)
			}
		}
	}
	if len(moses) == 0 || 1000*same < 995*len(moses) {
		t.Errorf("%d of %d translations and scores are Moses's; want 99.5%%", same, len(moses))
	}
}

// BenchmarkConstraints decodes real sentences as they are, and with each kind of
// constraint that translate puts on them.
func BenchmarkConstraints(b *testing.B) {
	for _, system := range []string{"hiero", "phrase"} {
		config, err := mosesini.Load(testkit.Data(b, "golden/decode-"+system+"/moses.ini"))
		testkit.Check(b, err)
		model, err := Load(config, 1)
		testkit.Check(b, err)
		lines := testkit.Lines(b, testkit.Data(b, "golden/decode-"+system+"/input"))[:50]
		for _, test := range []struct {
			name string
			set  constraint.Set
		}{
			{"none", constraint.Set{}},
			{"term", constraint.Set{Terms: []constraint.Term{constraint.Force(2, 3, constraint.Constraint, "%s")}, Reserved: []string{"%s"}}},
			{"zone", constraint.Set{Zones: []constraint.Span{{Start: 1, End: 4}}}},
		} {
			b.Run(system+"/"+test.name, func(b *testing.B) {
				worker := model.NewWorker(Request{K: 1})
				for b.Loop() {
					for _, line := range lines {
						_, err := worker.TranslateWords(0, strings.Fields(line), test.set)
						testkit.Check(b, err)
					}
				}
			})
		}
	}
}
