package wordform

import (
	"bytes"
	"fmt"
	"testing"
)

func TestCachedViewIsTheSameAndStaysSmall(t *testing.T) {
	v, err := Parse("nopunct+stem:en")
	if err != nil {
		t.Fatal(err)
	}
	cached := Cached(v)
	for i := range 100_000 {
		text := fmt.Appendf(nil, "running , word%dings", i)
		if got, want := AppendText(nil, cached, text), AppendText(nil, v, text); !bytes.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	if held := cached.(*cache).words.Len(); held > 70_000 {
		t.Errorf("it holds %d words", held)
	}
}
