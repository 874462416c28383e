package tagger

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var upos = Column{spec: "upos"}

func trainOn(t *testing.T, path string) *Model {
	m, err := Train(testkit.Open(t, path), Options{Column: upos, Epochs: 8, Seed: 1})
	testkit.Check(t, err)
	return m
}

func TestSavedAndFreshModelsTagByContext(t *testing.T) {
	saved, err := Open(testkit.Fixture("formats/tagger-v1.bin"))
	testkit.Check(t, err)
	for _, m := range []*Model{saved, trainOn(t, testkit.Fixture("travel.conllu"))} {
		for text, want := range map[string]string{
			"They book a train .":              "PRON VERB DET NOUN PUNCT",
			"a book is quiet .":                "DET NOUN AUX ADJ PUNCT",
			"we don &apos;t need the hotel .":  "PRON AUX PART VERB DET NOUN PUNCT",
			"We do n’t need a parasol at 17 .": "PRON AUX PART VERB DET NOUN ADP NUM PUNCT",
			" ":                                "",
		} {
			if got := m.NewTagger().AppendTags(nil, []byte(text)); string(got) != want {
				t.Errorf("%q is tagged %q, want %q", text, got, want)
			}
		}
	}
}

// tagPlainly remembers nothing, and looks every feature up.
func tagPlainly(m *Model, words [][]byte) (tags []Tag) {
	padded := make([]traits, len(words)+2*reach)
	for i, word := range words {
		padded[reach+i] = m.lexicon.lookUp(describe(word))
	}
	var before history
	for i := range words {
		features := appendJointFeatures(nil, &padded[i+reach-1], &padded[i+reach], &padded[i+reach+1], before)
		for slot := range window {
			features = appendWordFeatures(features, &padded[i+slot], slot)
		}
		scores := make([]float32, m.Tags.Len())
		m.addScores(scores, features)
		tags, before = append(tags, bestTag(scores)), before.then(bestTag(scores))
	}
	return tags
}

func TestRememberingChangesNoTag(t *testing.T) {
	m := trainOn(t, testkit.Fixture("travel.conllu"))
	for i, w := range m.weights { // whole numbers add up the same in any order
		m.weights[i].value = float32(int(w.value * 100))
	}
	tagger := m.NewTagger()
	word := rapid.SampledFrom(bytes.Fields([]byte("the book We leaves . 9 Berlin <s> ||| 東京 &amp;")))
	rapid.Check(t, func(t *rapid.T) {
		for _, words := range rapid.SliceOf(rapid.SliceOfN(word, 0, 12)).Draw(t, "sentences") {
			if got, want := tagger.Tag(nil, words), tagPlainly(m, words); !slices.Equal(got, want) {
				t.Fatalf("%q is tagged %v, want %v", words, got, want)
			}
		}
		if rapid.Bool().Draw(t, "forget") {
			tagger.forget()
		}
	})
}

func TestAverageIsTheMeanOverSteps(t *testing.T) {
	p := perceptron{active: []feature{7}}
	p.update(0, 1) // tag 0 weighs 1 for three steps
	p.steps = 3
	p.update(0, 2) // and 2 for one
	p.steps = 4
	var m Model
	p.average(&m)
	if want := []weight{{0, 1.25}, {1, -1}, {2, -0.25}}; !slices.Equal(m.weights, want) {
		t.Errorf("the weights are %v, want %v", m.weights, want)
	}
}

func TestReadCoNLLU(t *testing.T) {
	const text = "# text = …\n1-2\tZum\n1\tZu\t_\tADP\n2\tdem\t_\tDET\n2.1\tist\t_\tAUX\n3\t#\t_\tSYM\n" +
		"1-2\tcan't\n1\tca\t_\tAUX\n2\tn't\t_\tPART\n\n\n1-9\tbroken\n1\tA\t_\t\n"
	sentences, err := ReadCoNLLU(stream.FromString("test", text), upos)
	testkit.Check(t, err)
	var got []string
	for _, s := range sentences {
		for _, form := range []Sentence{s, s.asTranslated()} {
			got = append(got, string(bytes.Join(slices.Concat(form.Words, form.Tags), []byte(" "))))
		}
	}
	want := []string{"Zu dem # ADP DET SYM", "zum # ADP SYM", "ca n't AUX PART", "can 't AUX PART", "A _", "a _"}
	if !slices.Equal(got, want) {
		t.Errorf("read %q, want %q", got, want)
	}
}

func TestDictionariesJoin(t *testing.T) {
	d, err := ReadDictionary(stream.FromString("test", "may\tAUX PROPN\n|||\tSYM\n\nmay\tDATE  AUX\n"))
	testkit.Check(t, err)
	var written strings.Builder
	testkit.Check(t, d.Write(&written))
	if want := "may\tAUX PROPN DATE\n|||\tSYM\n"; written.String() != want {
		t.Errorf("wrote %q, want %q", written.String(), want)
	}
	if tags := d.Lookup([]byte("|||")); len(tags) != 1 || d.Tags.String(tags[0]) != "SYM" || d.Lookup([]byte("May")) != nil {
		t.Error("Lookup does not find exactly what is listed")
	}
	if _, err := ReadDictionary(stream.FromString("test", "a\tDET\nb NOUN\n")); err == nil || !strings.HasPrefix(err.Error(), "test:2: not a dictionary entry") {
		t.Errorf("a line without a tab gives %v", err)
	}
}

func TestAccuracyOnEnglishWebTreebank(t *testing.T) {
	m := trainOn(t, testkit.Data(t, "corpora/ud-ewt/dev.conllu.gz"))
	sentences, err := ReadCoNLLU(testkit.Open(t, testkit.Data(t, "corpora/ud-ewt/test.conllu.gz")), upos)
	testkit.Check(t, err)
	if a := m.Evaluate(sentences); a.Words != 25094 || float64(a.Correct) < 0.925*float64(a.Words) {
		t.Errorf("got %+v, want 92.5%% of 25094 words", a)
	}
}

func FuzzTrain(f *testing.F) {
	f.Add("1-2\tit's\n1\tit\t_\tPRON\n2\t's\t_\tAUX\n\n1.1\tx\n")
	f.Fuzz(func(t *testing.T, text string) {
		m, err := Train(stream.FromString("fuzz", text), Options{Column: upos, Epochs: 1})
		if err == nil && !m.consistent() {
			t.Error("the model could not be loaded again")
		}
	})
}

func FuzzReadDictionary(f *testing.F) {
	f.Add("a\tB C\n\n a \tB\tD\n")
	f.Fuzz(func(t *testing.T, text string) {
		d, err := ReadDictionary(stream.FromString("fuzz", text))
		if err != nil {
			return
		}
		var written strings.Builder
		testkit.Check(t, d.Write(&written))
		if strings.Count(written.String(), "\t") != d.Words.Len() {
			t.Errorf("%d words are written as %q", d.Words.Len(), written.String())
		}
	})
}

func TestColumnsByName(t *testing.T) {
	const text = "# global.columns = ID FORM HEAD PARSEME:MWE UPOS MISC\n1\tgo\t0\t*\tVERB\tNER=O\n\n" +
		"# global.columns = FORM MISC UPOS PARSEME:MWE HEAD\n#\tNER=B\tSYM\t1:VID\t7\n"
	for spec, want := range map[string]string{"upos": "go VERB # SYM ", "parseme:mwe": "go * # 1:VID ", "misc:NER": "go O # B ", "xpos": ""} {
		sentences, err := ReadCoNLLU(stream.FromString("plus", text), Column{spec})
		got := ""
		for _, s := range sentences {
			got += string(s.Words[0]) + " " + string(s.Tags[0]) + " "
		}
		if got != want || (err != nil) != (want == "") {
			t.Errorf("%s gave %q and %v, want %q", spec, got, err, want)
		}
	}
}
