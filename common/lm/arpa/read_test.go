package arpa

import (
	"testing"

	"phrasepipe/common/sys/stream"
)

func TestIsNeedsTheWholeLine(t *testing.T) {
	for text, want := range map[string]bool{
		"\\data\\\nngram 1=1\n":       true,
		"\r\n\\data\\\r\nngram 1=1\n": true,
		"\\data\\\tx\t1 1 1 1\n":      false,
		"\\data\\ ||| x ||| 1\n":      false,
	} {
		if got := Is(stream.FromString("model", text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}
