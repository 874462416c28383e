package sparse

import (
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/testkit"
)

func parseList(t testing.TB, line string) *kbest.List {
	t.Helper()
	list, err := new(kbest.Parser).ParseJSON([]byte(line), 0)
	testkit.Check(t, err)
	return list
}

func extract(t testing.TB, list *kbest.List, named bool, names ...string) (*Features, error) {
	t.Helper()
	set, err := Parse(names)
	testkit.Check(t, err)
	return (&Extractor{Set: set, Named: named}).Extract(list)
}

// figure is figure 1 of the 2006 paper.
const figure = `{"source":"jyuusho wo koko ni kai tekudasai","hyps":[{"text":"please write down your address here",
"model1_forward":"4-1 1-2 0-4 2-5","model1_backward":"0-4 1-2 2-5 3-5 4-1 5-1",
"rules":["[X,1] ||| please [X,1]","[X,1] kai tekudasai ||| write [X,1]","[X,1] wo [X,2] ||| down [X,1] [X,2]","jyuusho ||| your address","koko ni ||| here"]}]}`

const small = `{"source":"f g f","context_source":"p","context_target":"q","hyps":[{"text":"a b","tags":"N N","links":"1-0",
"model1_forward":"1-0 0-1","model1_backward":"0-1 1-0","sparse":{"My_own":2}}]}`

func TestFeatures(t *testing.T) {
	for _, c := range []struct{ list, template, want string }{
		{figure, "aligned", `Forward_kai~write Forward_wo~down Forward_jyuusho~address Forward_koko~here Forward_NULL~please Forward_NULL~your
			Backward_kai~write Backward_tekudasai~write Backward_wo~down Backward_jyuusho~address Backward_koko~here Backward_ni~here`},
		{figure, "rule-shape", "Shape_[X,1]~|||~W~[X,1] Shape_[X,1]~W~|||~W~[X,1] Shape_[X,1]~W~[X,2]~|||~W~[X,1]~[X,2] Shape_W~|||~W"},
		{`{"hyps":[{"text":"a","rules":["f ||| a"]}]}`, "rule", "Rule_f~|||~a"},
		{`{"hyps":[{"text":"a b c d e"}]}`, "skip-bigram", "Skip_a~b Skip_a~c Skip_a~d Skip_b~c Skip_b~d Skip_b~e Skip_c~d Skip_c~e Skip_d~e"},
		{`{"source":"f","hyps":[{"text":"a","source":"g","links":"0-0"}]}`, "link", "Link_g~a"},
		{`{"source":"f","hyps":[{"text":"a"}]}`, "pair-bigram", "PairBigram_<s>~f~<s>~a PairBigram_f~</s>~<s>~a PairBigram_<s>~f~a~</s> PairBigram_f~</s>~a~</s>"},
		{small, "word-tags", "WordTag_N"},
		{small, "link", "Link_g~a Link_f~NULL Link_NULL~b"},
		{small, "pair", "Pair_f~a Pair_g~a Pair_f~b Pair_g~b"},
		{small, "pair-tags", "PairTag_f~N PairTag_g~N"},
		{small, "context", "SourceContext_p~a TargetContext_q~a SourceContext_p~b TargetContext_q~b"},
		{small, "aligned-bigram", "ForwardBigram_<s>~<s>~g~a ForwardBigram_g~a~f~b BackwardBigram_<s>~<s>~g~a BackwardBigram_g~a~f~b"},
		{small, "given", "My_own"},
	} {
		list := parseList(t, c.list)
		list.Hyps = append(list.Hyps, list.Hyps[0]) // the second reuses the first one's groups
		features, err := extract(t, list, true, c.template)
		testkit.Check(t, err)
		var got []string
		features.Each(1, func(position uint32, _ float64) { got = append(got, features.Names[position]) })
		if !slices.Equal(got, strings.Fields(c.want)) {
			t.Errorf("%s gave %s", c.template, got)
		}
		unnamed, err := extract(t, list, false, c.template)
		if err != nil || !slices.Equal(unnamed.Keys, features.Keys) || len(slices.Compact(slices.Sorted(slices.Values(features.Keys)))) != len(got) {
			t.Errorf("%s: the keys are not one to a name (%v)", c.template, err)
		}
	}
}

func TestMarkersAreNotWords(t *testing.T) {
	features, err := extract(t, parseList(t, `{"source":"NULL g","hyps":[{"text":"a a","links":"0-0"}]}`), false, "link")
	if err != nil || len(features.Keys) != 3 {
		t.Errorf("got %+v, %v; want NULL~a as a word, NULL~a as an insertion, and g~NULL", features, err)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ list, template, want string }{
		{`{"hyps":[{"text":"a"}]}`, "pair", "featurize --source"},
		{`{"source":"f","hyps":[{"text":"a"}]}`, "aligned", "featurize --model1"},
		{`{"hyps":[{"text":"a"}]}`, "rule", "decode-kbest --rules"},
		{`{"hyps":[{"text":"a","rules":[1]}]}`, "rule", "array of strings"},
		{`{"hyps":[{"text":"a b","tags":"N"}]}`, "word-tags", "1 tags for 2 words"},
		{`{"source":"f","hyps":[{"text":"a","links":"1-0"}]}`, "link", "hypothesis 1: link 1-0 is out of range"},
	} {
		if _, err := extract(t, parseList(t, c.list), false, c.template); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %s: %v", c.template, c.list, err)
		}
	}
}

func FuzzFields(f *testing.F) {
	f.Add(figure)
	f.Add(small)
	f.Fuzz(func(t *testing.T, line string) {
		list, err := new(kbest.Parser).ParseJSON([]byte(line), 0)
		if err != nil {
			return
		}
		for _, family := range families {
			if features, err := extract(t, list, true, family.name); err == nil && len(features.HitEnds) != len(list.Hyps) {
				t.Errorf("%s answered for %d of %d hypotheses", family.name, len(features.HitEnds), len(list.Hyps))
			}
		}
	})
}
