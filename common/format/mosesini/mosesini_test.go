package mosesini

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const sample = `# a comment
[feature]
UnknownWordPenalty
KENLM name=LM path="my lm.arpa" # another
WordPair name=WP
WordPenalty tuneable=false

[weight]
WP_a%23~b= 2
WordPenalty0= -1
LM= 0.5 0.25
`

func parse(t testing.TB, text string) *Config {
	t.Helper()
	config, err := Read(stream.FromString("ini", text))
	testkit.Check(t, err)
	return config
}

func TestFeatures(t *testing.T) {
	features, err := parse(t, sample+"[feature-overwrite]\nLM path=other order=3\n").Features()
	testkit.Check(t, err)
	var got []string
	for _, f := range features {
		got = append(got, fmt.Sprint(f.Name, " ", f.Tuneable, " ", f.Place.Line))
	}
	if want := "[UnknownWordPenalty0 false 3 LM true 4 WP true 5 WordPenalty0 false 6]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
	if got := features[1].String(); got != "KENLM name=LM path=other order=3" {
		t.Errorf("overwritten to %s", got)
	}
}

func TestLaterWeightsWinAndSurviveWriting(t *testing.T) {
	config := parse(t, sample)
	config.Set("weight-file", testkit.WriteFile(t, "sparse", "WP_c~d -3\r\n"))
	config.Set("weight-overwrite", "LM= x 0.75 WordPenalty0= 1e-7")
	for range 2 {
		weights, err := config.Weights()
		testkit.Check(t, err)
		if got, want := fmt.Sprint(weights), "[UnknownWordPenalty0= 1 LM= 0.5 0.75 WordPenalty0= 1e-07 WP_a%23~b= 2 WP_c~d= -3]"; got != want || weights[3].Name != "WP_a#~b" {
			t.Fatalf("got %s, want %s", got, want)
		}
		config.SetWeights(weights)
		var text strings.Builder
		testkit.Check(t, config.Write(&text))
		config = parse(t, text.String())
	}
}

func TestRelocateKeepsPathsWorking(t *testing.T) {
	path := testkit.WriteFile(t, "moses.ini", sample)
	dir := filepath.Dir(path)
	testkit.Check(t, os.WriteFile(filepath.Join(dir, "my lm.arpa.gz"), nil, 0o600))
	config, err := Load(path)
	testkit.Check(t, err)
	testkit.Check(t, config.Relocate(filepath.Join(dir, "a")))
	if got, want := config.Values("feature")[1].Text, `KENLM name=LM path="../my lm.arpa.gz"`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"hello\n":                              "ini:1: a value comes before any section",
		"[feature\n":                           `ini:1: "[feature" is not a section heading`,
		"[feature]\nA name=x\nB name=x\n":      "ini:3: two features are named x",
		"[feature]\nA path=my file\n":          `ini:2: "file" is not key=value`,
		"[feature]\nA\n[weight]\nB0= 1\n":      "ini:4: the weight B0 belongs to no feature",
		"[feature]\nA\n[weight]\nA0= NaN\n":    "ini:4: weight of A0",
		"[feature]\nA\n[weight]\nA0 1\n":       `ini:4: "A0 1" is not a weight`,
		"[feature]\nA\n[weight]\nA0_b= 1 2\n":  "ini:4: A0_b has 2 values",
		"[feature-overwrite]\nA0 order=1 \n\n": "ini:2: there is no feature named A0",
	} {
		config, err := Read(stream.FromString("ini", text))
		if err == nil {
			_, err = config.Weights()
		}
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		config, err := Read(stream.FromString("ini", text))
		if err != nil {
			return
		}
		config.Remove("weight-file") // it would open any path
		weights, err := config.Weights()
		if err != nil {
			return
		}
		config.SetWeights(weights)
		if again, err := config.Weights(); err != nil || len(again) != len(weights) {
			t.Fatalf("%v came back as %v, %v", weights, again, err)
		}
	})
}

func TestOldStyleChartWeightsAreRescaled(t *testing.T) {
	config := parse(t, "[search-algorithm]\n3\n[ttable-file]\n6 0 0 2 rules\n6 0 0 1 glue\n[ttable-limit]\n7\n[lmodel-file]\n8 0 3 lm\n"+
		"[weight-t]\n1\n2\n3\n[weight-l]\n2.302585\n[weight-w]\n-4.60517\n")
	testkit.Check(t, config.modernize())
	weights, err := config.Weights()
	want := "[PhraseDictionaryMemory0= 1 2 PhraseDictionaryMemory1= 3 KENLM0= 1 WordPenalty0= -2 UnknownWordPenalty0= 1]"
	if got := fmt.Sprint(weights); err != nil || got != want || !strings.HasSuffix(config.Values("feature")[1].Text, "path=glue table-limit=7") {
		t.Errorf("got %s, %v, and %v", got, err, config.Values("feature"))
	}
}

// FuzzOldStyle checks that nothing of the old style is left once it has been converted.
func FuzzOldStyle(f *testing.F) {
	f.Add("0 0 0 1 t\n[distortion-file]\n0-0 msd-f 1 r\n[lmodel-file]\n8 0 3 lm\n[tm]\n1\n[weight-d]\n1 2\n[weight-l]\n1\n[weight-i]\n1 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		config, err := Read(stream.FromString("ini", "[ttable-file]\n"+text))
		if err != nil {
			return
		}
		if config.useFullNames(); config.modernize() == nil && (config.Section("ttable-file") != nil || config.Section("weight-t") != nil || config.Section("feature") == nil) {
			t.Fatalf("converted to %v", config.Sections)
		}
	})
}
