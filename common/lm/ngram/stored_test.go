package ngram

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"sync"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func kenLMFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(testkit.Fixture("kenlm/" + name))
	testkit.Check(t, err)
	return string(data)
}

// kenLMTotals gives, by the name of a binary model, what query gave for each line of the text.
func kenLMTotals(t testing.TB) map[string][]string {
	totals := map[string][]string{}
	for line := range strings.Lines(kenLMFile(t, "totals")) {
		fields := strings.Fields(line)
		totals[fields[0]+".bin"] = fields[1:]
	}
	return totals
}

func differ(a, b float32) bool { return !(math.Abs(float64(a-b)) < 1e-4) }

func TestKenLMBinariesScoreAsQueryDoes(t *testing.T) {
	for name, totals := range kenLMTotals(t) {
		m, err := Open(testkit.Fixture("kenlm/"+name), 1)
		testkit.Check(t, err)
		random, joiner := rand.New(rand.NewPCG(1, 1)), m.NewJoiner()
		for i, line := range testkit.Lines(t, testkit.Fixture("kenlm/text")) {
			want, err := strconv.ParseFloat(totals[i], 32)
			testkit.Check(t, err)
			words := append(strings.Fields(line), "</s>")
			inOrder, _ := scoreInOrder(m, m.BeginState(), words)
			inside, fragment := bracket(m, random, words)
			correction, _ := joiner.Concat(m.Start(), fragment)
			for _, got := range []float32{inOrder, scoreInBatch(m, words, 90), inside + correction} {
				if differ(got, float32(want)) {
					t.Errorf("%s: %q scores %g, want %g", name, line, got, want)
				}
			}
		}
	}
}

// Several goroutines share each model, as the decoder's do.
func TestKenLMFragmentsAgreeWithOurTables(t *testing.T) {
	text, own := strings.Fields(kenLMFile(t, "text")), mustLoad(t, kenLMFile(t, "model.arpa"), 1)
	var group sync.WaitGroup
	for name := range kenLMTotals(t) {
		m := mustLoad(t, kenLMFile(t, name), 1)
		for seed := range uint64(3) {
			group.Go(func() {
				random := rand.New(rand.NewPCG(seed, 1))
				for range 300 {
					words := randomSentence(random, text)
					want, state := scoreInOrder(m, 0, words)
					if !strings.Contains(name, "quantized") {
						want, _ = scoreInOrder(own, 0, words)
					}
					got, fragment := bracket(m, random, words)
					if _, other := bracket(m, random, words); differ(got, want) || other != fragment || fragment.Right != state {
						t.Errorf("%s: %v scores %g, want %g; its fragments are %v and %v, and its state %v", name, words, got, want, fragment, other, state)
						return
					}
				}
			})
		}
	}
	group.Wait()
}

func TestKenLMTriesCanBeListed(t *testing.T) {
	text := strings.Fields(kenLMFile(t, "text"))
	for name, refusal := range map[string]string{
		"trie.bin": "", "trie-array.bin": "", "trie-quantized.bin": "",
		"probing.bin": "only hashes", "trie-quantized-array-no-words.bin": "without its list of words",
	} {
		m := mustLoad(t, kenLMFile(t, name), 1)
		listed, err := m.Listable(2)
		if refusal != "" {
			if err == nil || !strings.Contains(err.Error(), refusal) {
				t.Errorf("%s: got %v, want %s", name, err, refusal)
			}
			continue
		}
		testkit.Check(t, err)
		want, _ := scoreInOrder(m, m.BeginState(), text)
		if got, _ := scoreInOrder(listed, listed.BeginState(), text); differ(got/100, want/100) || listed.Size(4) != int(m.store.Slots(4)) {
			t.Errorf("%s: the listing has %d 4-grams and scores %g, want %g", name, listed.Size(4), got, want)
		}
	}
}

func TestBadKenLMFilesAreExplained(t *testing.T) {
	refuse := func(data, want string) {
		t.Helper()
		if _, err := Load(stream.FromString("model", data), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("a file of %d bytes: got %v, want %s", len(data), err, want)
		}
	}
	for name := range kenLMTotals(t) {
		data := kenLMFile(t, name)
		for size := len(data) - 1; size >= len("mmap lm "); size -= 1 + size/20 {
			refuse(data[:size], "model: this KenLM model is truncated")
		}
	}
	trie := kenLMFile(t, "trie.bin")
	set := func(offset int, value string) string { return trie[:offset] + value + trie[offset+len(value):] }
	refuse(strings.Replace(trie, "version 5", "version 4", 1), "has format version 4, and only version 5 can be read")
	refuse(set(0, "mmap lm http://kheafield.com/code incomplete\n"), "did not finish")
	refuse(set(60, "\x3f\x80\x00\x00"), "big-endian")
	refuse(set(96, "\x06"), "the layout 6")
	refuse(set(104, "\x02"), "has trie version 2")
}

func FuzzKenLM(f *testing.F) {
	for name := range kenLMTotals(f) {
		f.Add(kenLMFile(f, name))
	}
	words := strings.Fields(kenLMFile(f, "text"))
	f.Fuzz(func(t *testing.T, data string) {
		m, err := Load(stream.FromString("model", data), 1)
		if err != nil {
			return
		}
		inOrder, _ := scoreInOrder(m, m.BeginState(), words)
		inside, _ := bracket(m, rand.New(rand.NewPCG(1, 1)), words)
		if sum := float64(inOrder + inside + scoreInBatch(m, words, 2)); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Fatalf("a score is %g", sum)
		}
		if listed, err := m.Listable(1); err == nil {
			scoreInOrder(listed, listed.BeginState(), words)
		}
	})
}
