package joint

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// trainToy learns a language in which fN is eN, and f0 swaps the two words after it.
func trainToy(t *testing.T, hidden, threads int) []byte {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var pairs []byte
	for range 1500 {
		a, b, c := random.IntN(3), 3+random.IntN(3), 3+random.IntN(3)
		if a == 0 {
			pairs = fmt.Appendf(pairs, "f0 f%d f%d\te0 e%d e%d\t0-0 1-2 2-1\n", b, c, c, b)
		} else {
			pairs = fmt.Appendf(pairs, "f%d f%d f%d\te%[1]d e%d e%d\t0-0 1-1 2-2\n", a, b, c)
		}
	}
	model, err := Train(stream.FromString("pairs", string(pairs)), Options{Hidden: hidden, Vocabulary: 100, Epochs: 2, MaxWords: 1e6, Threads: threads})
	testkit.Check(t, err)
	var file bytes.Buffer
	testkit.Check(t, model.Write(&file))
	return file.Bytes()
}

func score(t *testing.T, s *Scorer, target, links string) []float64 {
	t.Helper()
	var words []uint16
	for spelling := range strings.FieldsSeq(target) {
		words = append(words, s.model.TargetWord([]byte(spelling)))
	}
	parsed, err := corpus.ParseLinks(nil, []byte(links))
	testkit.Check(t, err)
	return slices.Clone(s.Score(words, parsed))
}

func checkToy(t *testing.T, path string) {
	t.Helper()
	model, err := Open(path)
	testkit.Check(t, err)
	s := model.NewScorer()
	s.SetSource([]byte("f1 f3 f4"))
	score(t, s, "e1 e3 e4", "0-0 1-1 2-2") // must not linger in the caches
	s.SetSource([]byte("f0 f3 f4"))
	wrongWord, wrongOrder := score(t, s, "e0 e4 e5", "0-0 1-2 2-1"), score(t, s, "e0 e3 e4", "0-0 1-1 2-2")
	right := score(t, s, "e0 e4 e3", "0-0 1-2 2-1")
	for i, task := range tasks {
		wrong := wrongWord
		if task.outputs == jumps {
			wrong = wrongOrder
		}
		// Everything is determined, so a normalized model gives about ln 1.
		if right[i] < -1 || wrong[i] > right[i]-2 {
			t.Errorf("%s: %v for the right translation, %v for a wrong one", task.name, right[i], wrong[i])
		}
	}
	fresh := model.NewScorer()
	fresh.SetSource([]byte("f0 f3 f4"))
	if got := score(t, fresh, "e0 e4 e3", "0-0 1-2 2-1"); !slices.Equal(got, right) {
		t.Errorf("%v with empty caches, %v with full ones", got, right)
	}
	s.SetSource(nil)
	if got := score(t, s, "e0 new words", ""); got[len(tasks)] != 2 || slices.ContainsFunc(got, math.IsNaN) {
		t.Errorf("two rare words and no source gave %v", got)
	}
}

func TestLearnsWordsAndOrder(t *testing.T) {
	file := trainToy(t, 16, 1)
	if !bytes.Equal(file, trainToy(t, 16, 3)) {
		t.Error("the threads changed the model")
	}
	checkToy(t, testkit.WriteFile(t, "joint.bin", string(file)))
}

func TestVersion1(t *testing.T) { checkToy(t, testkit.Fixture("formats/joint-model-v1.bin")) }

func TestVersion2(t *testing.T) { checkToy(t, testkit.Fixture("formats/joint-model-v2.bin")) }

func TestAffiliation(t *testing.T) {
	p := pair{source: make([]word, 4), target: make([]word, 5)}
	links, err := corpus.ParseLinks(nil, []byte("0-1 1-1 2-1 3-3"))
	testkit.Check(t, err)
	if p.setLinks(links); !slices.Equal(p.affiliation, []int32{1, 1, 3, 3, 3}) || !slices.Equal(p.targetOf, []int32{1, 1, 1, 3}) {
		t.Errorf("affiliation %v, targets %v", p.affiliation, p.targetOf)
	}
}
