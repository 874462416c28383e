package corpus

import "testing"

func TestPairIsWrittenWithTabs(t *testing.T) {
	for line, want := range map[string]string{
		"":                "\t",
		"a ||| b":         "a\tb",
		"a ||| b ||| 0-0": "a\tb\t0-0",
		"a |||\tb\t\tc":   "a |||\tb\t\tc",
	} {
		if pair, err := SplitPair([]byte(line)); err != nil || string(pair.Append(nil)) != want {
			t.Errorf("%q is written as %q (%v), want %q", line, pair.Append(nil), err, want)
		}
	}
}
