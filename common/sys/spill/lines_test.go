package spill

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestLinesComeBackWithTheirIndexes(t *testing.T) {
	for _, text := range []string{"", "\n", "a\tb\n\nc\n", strings.Repeat("more than one block\n", 20000)} {
		p, err := ReadLines(stream.FromString("test", text), Dir(t.TempDir()), 2, func([]byte) error { return nil })
		testkit.Check(t, err)
		var want, visited, expanded strings.Builder
		for index, line := range slices.Collect(strings.Lines(text)) {
			fmt.Fprintf(&want, "%d %s", index, line)
		}
		testkit.Check(t, p.Each(func(line []byte, index int) error {
			_, err := fmt.Fprintf(&visited, "%d %s\n", index, line)
			return err
		}))
		testkit.Check(t, p.Expand(&expanded, 3, func() stream.LineFunc {
			return func(dst, line []byte, index int) ([]byte, error) {
				return fmt.Appendf(dst, "%d %s\n", index, line), nil
			}
		}))
		if visited.String() != want.String() || expanded.String() != want.String() || p.Len() != strings.Count(text, "\n") {
			t.Errorf("%s does not come back as it went in", stream.Quote(text))
		}
		p.Close()
	}
}
