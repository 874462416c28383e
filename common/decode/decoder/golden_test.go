package decoder

import (
	"math"
	"runtime"
	"strings"
	"testing"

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

	asGood, same := 0, 0
	for i, list := range moses {
		got, want := ours[i].Hyps[0], list.Hyps[0]
		if got.Score >= want.Score-rounding {
			asGood++
		}
		if got.Text == want.Text && math.Abs(got.Score-want.Score) <= rounding {
			same++
		}
	}
	if len(moses) == 0 || 100*asGood < 98*len(moses) || 100*same < 90*len(moses) {
		t.Errorf("of %d sentences, %d score as well as Moses's (want 98%%) and %d are the same (want 90%%)", len(moses), asGood, same)
	}
}
