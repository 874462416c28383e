package decoder

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// "a b c" becomes "y x z": b is discontinuous to the start, a swaps with b, and
// c is discontinuous to a. Word n's score in column k is e^-(10n+k), so each sum
// shows which entries went into it.
func TestReorderingTypes(t *testing.T) {
	for kind, test := range map[string]struct {
		columns int
		want    string
	}{
		"msd-bidirectional-fe":            {6, "[0 -12 -56 0 -25 -16]"},
		"msd-bidirectional-f-collapseff":  {6, "[-68 -41]"},
		"wbe-msd-backward-fe-allff":       {3, "[0 -12 -56]"},
		"msd-forward-f":                   {3, "[0 -22 -13]"},
		"monotonicity-bidirectional-fe":   {4, "[0 -66 0 -38]"},
		"monotonicity-forward-collapseff": {2, "[-34]"},
	} {
		table := ""
		for n, pair := range []string{"a ||| x", "b ||| y", "c ||| z"} {
			if strings.Contains(kind+"-", "-f-") {
				pair = pair[:1]
			}
			table += pair + " |||"
			for k := range test.columns {
				table += fmt.Sprint(" ", math.Exp(-float64(10*(n+1)+k+1)))
			}
			table += "\n"
		}
		model := loadFiles(t, map[string]string{
			"rules": "a\tx\t1\nb\ty\t1\nc\tz\t1\n", "reordering": table,
			"moses.ini": "[feature]\nLexicalReordering name=R path=reordering type=" + kind + "\nPhraseDictionaryMemory name=TM path=rules\n" +
				"[weight]\nTM= 1\nR=" + strings.Repeat(" 0", len(strings.Fields(test.want))),
		})
		hyps := translate(t, model.NewWorker(Request{K: 1, Forced: true}), []byte("a b c"), "y x z")
		if got := fmt.Sprintf("%.0f", hyps[0].Feature("R")); got != test.want {
			t.Errorf("%s: got %s, want %s", kind, got, test.want)
		}
	}
}

func TestSparseFeaturesCombineAllViews(t *testing.T) {
	model := loadFiles(t, map[string]string{
		"rules": "verletzen\tviolate\t1\t0-0\n", "classes": "verletzen\t7\n", "tags": "violate\tVB VBP\n",
		"moses.ini": "[feature]\nPhraseDictionaryMemory name=TM path=rules\n" +
			"WordPair name=WP source-views=prefix4,class source-classes=classes target-views=surface,tags target-tags=tags\n" +
			"[weight]\nTM= 1\nWP_class:7~tag:VBP= 2\n",
	})
	hyp := translate(t, model.NewWorker(Request{K: 1}), []byte("verletzen"), "")[0]
	want := "[{WP_verl+~violate 1} {WP_verl+~tag:VB 1} {WP_verl+~tag:VBP 1} {WP_class:7~violate 1} {WP_class:7~tag:VB 1} {WP_class:7~tag:VBP 1}]"
	if got := fmt.Sprint(hyp.Sparse); got != want || hyp.Score != 2 {
		t.Errorf("got %s with score %v", got, hyp.Score)
	}
}

// The likeliest translation stands alone, while the three others agree with each other.
func TestMBRPrefersTheConsensus(t *testing.T) {
	model := loadFiles(t, map[string]string{
		"rules":     "a\tp q r s\t0.31\na\tw x y z\t0.25\na\tw x y v\t0.22\na\tu x y z\t0.22\n",
		"moses.ini": "[feature]\nPhraseDictionaryMemory name=TM path=rules\n[weight]\nTM= 1\n",
	})
	for mbr, want := range map[bool]string{false: "p q r s", true: "w x y z"} {
		if got := translate(t, model.NewWorker(Request{K: 1, MBR: mbr}), []byte("a"), "")[0].Text; got != want {
			t.Errorf("MBR %v: got %q, want %q", mbr, got, want)
		}
	}
}

// FuzzSettings puts any text after a sound model. What loads must translate.
func FuzzSettings(f *testing.F) {
	rules := testkit.WriteFile(f, "rules", "a\tx\t0.5\t0-0\nb a\ty\t0.5\n")
	f.Add("[search-algorithm]\nchart\n[max-chart-span]\n0\n[stack]\n1\n")
	f.Add("[mapping]\n0 T 0\n1 T 0\n[decoding-graph-backoff]\n0 1\n[itg-constraint]\n[dl]\n2\n[posterior-threshold]\n1\n")
	f.Add("[search-algorithm]\nleft-to-right\n[feature]\nBacktrack\nTargetBigram\n[weight]\nBacktrack0= 1 -1e9\n")
	f.Fuzz(func(t *testing.T, text string) {
		for _, opensFile := range []string{"path", "file", "class", "tags"} {
			if strings.Contains(text, opensFile) {
				return
			}
		}
		config, err := mosesini.Read(stream.FromString("ini", fmt.Sprintf("[feature]\nPhraseDictionaryMemory name=TM path=%q\n[weight]\nTM= 1\n%s", rules, text)))
		if err != nil {
			return
		}
		model, err := Load(config, 1)
		if err != nil && strings.Contains(err.Error(), "internal error") {
			t.Fatal(err)
		}
		if err == nil && !model.lattices && len(translate(t, model.NewWorker(Request{K: 3}), []byte("b a new"), "")) == 0 {
			t.Fatal("no translation")
		}
	})
}
