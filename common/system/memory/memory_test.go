package memory

import (
	"fmt"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const sample = "commonest\ta\ncommonest\ta\ncommonest\tb\n" +
	"newest\ta\nnewest\tb\nnewest\tb\nnewest\ta\n" +
	"cafe\u0301 \t tea\nhalf\t\n"

func check(t *testing.T, path string, want map[string]string) {
	t.Helper()
	m, err := Open(path)
	testkit.Check(t, err)
	if got, _ := m.Find(" café\t"); got != " tea\t" {
		t.Errorf("%s: %q lacks the source's edge spaces", path, got)
	}
	for source, target := range want {
		if got, ok := m.Find(source); got != target || ok != (target != "") {
			t.Errorf("%s: %q gives %q, want %q", path, source, got, target)
		}
	}
}

func TestFindsTheCommonestAndThenTheNewest(t *testing.T) {
	want := map[string]string{"commonest": "a", "newest": "a", "café": "tea", "half": "", "other": ""}
	check(t, testkit.Fixture("formats/translation-memory-v1.bin"), want)
	check(t, testkit.Fixture("formats/translation-memory-v2.bin"), want)
	pairs := sample
	for i := range 2*linesPerBlock - 8 { // which fills the last block
		pairs, want[fmt.Sprint("f", i)] = pairs+fmt.Sprint("f", i, "\te", i, "\n"), fmt.Sprint("e", i)
	}
	m, err := Learn(stream.FromString("pairs", pairs))
	testkit.Check(t, err)
	var file strings.Builder
	testkit.Check(t, m.Write(&file))
	check(t, testkit.WriteFile(t, "memory", file.String()), want)
}
