package corpus

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// The text has enough words to make each thread start its vocabulary again.
func TestNumberLinesAgreesWithIntern(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var text strings.Builder
	var want [][]vocab.ID
	var serial vocab.Vocab
	for range 40_000 {
		var line []byte
		for range random.IntN(12) {
			line = fmt.Appendf(line, "%d ", random.IntN(1<<random.IntN(24)))
		}
		want = append(want, Intern(nil, &serial, line))
		fmt.Fprintf(&text, "%s\tskip\n", line)
	}
	for _, threads := range []int{1, 3} {
		var words vocab.Vocab
		lines := 0
		err := NumberLines(stream.FromString("text", text.String()), threads, func(token []byte) vocab.ID {
			if string(token) == "skip" {
				return Dropped
			}
			return words.Add(token)
		}, func(sentence []vocab.ID) error {
			if lines++; !slices.Equal(sentence, want[lines-1]) {
				return fmt.Errorf("line %d is %v, want %v", lines, sentence, want[lines-1])
			}
			return nil
		})
		if err != nil || lines != len(want) {
			t.Errorf("%d threads: %d lines, error %v", threads, lines, err)
		}
	}
}
