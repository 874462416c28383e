package segment

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

func TestCharacters(t *testing.T) {
	got := (&Segmenter{Method: Characters}).Append(nil, []byte(" 我有１２个iPhone\u3000X，葛\U000E0100&amp;\t好 e\u0301"))
	if want := "我 有 １２ 个 iPhone X ， 葛\U000E0100 &amp;\t好 é"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWordLists(t *testing.T) {
	for _, c := range []struct{ list, line, want string }{
		{"研究\n研究生\n生命\n起源\n", "研究生命起源", "研究 生命 起源"}, // greedy matching strands 命
		{"研究\n研究生\n生命\n命\n", "研究生命", "研究生 命"},
		{"研究 90 v\n研究生 5 n\n生命 90 n\n命 5 n\n", "研究生命", "研究 生命"},
		{"卡拉OK\n", "唱卡拉OK吧", "唱 卡拉OK 吧"},
		{"", "你好", "你 好"},
	} {
		list, err := ReadWordList(stream.FromString("list", c.list))
		testkit.Check(t, err)
		if got := string((&Segmenter{Method: list.Method()}).Append(nil, []byte(c.line))); got != c.want {
			t.Errorf("%q cut as %q, want %q", c.line, got, c.want)
		}
	}
}

func FuzzOnlySpacesChange(f *testing.F) {
	f.Add("北京 1e308\n北京 1e308\n京", "在北京 a\tb")
	f.Add("漢漢", strings.Repeat("a漢", maxPiece)+"。漢")
	f.Fuzz(func(t *testing.T, file, line string) {
		list, err := ReadWordList(stream.FromString("list", file))
		if err != nil || !utf8.ValidString(line) {
			return
		}
		got := string((&Segmenter{Method: list.Method()}).Append(nil, []byte(line)))
		if strings.Join(strings.Fields(got), "") != strings.Join(strings.Fields(norm.NFC.String(line)), "") {
			t.Errorf("%q became %q", line, got)
		}
	})
}
