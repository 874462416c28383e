package subword

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/vocab"
)

func learn(text []string, merges, minCount int) *vocab.Vocab {
	var words vocab.Vocab
	counts := make([]int, len(text))
	for _, word := range text {
		counts[words.AddString(word)]++
	}
	return Learn(&words, counts, merges, minCount)
}

func cut(pieces *vocab.Vocab, word string) (spellings []string) {
	unknown := vocab.ID(pieces.Len())
	for _, id := range (&Cutter{Pieces: pieces, To: unknown, Unknown: unknown}).Append(nil, []byte(word)) {
		if id == unknown {
			spellings = append(spellings, "?")
		} else {
			spellings = append(spellings, pieces.String(id))
		}
	}
	return spellings
}

func TestPieces(t *testing.T) {
	pieces := learn(strings.Fields("casa casa casa gato gato gatos niño"), 100, 3)
	for word, want := range map[string]string{"casa": " casa", "gatos": " gato|s", "casas": " casa|s", "ñ": " |ñ", "casa猫犬s": " casa|?|s", "": " "} {
		if got := strings.Join(cut(pieces, word), "|"); got != want {
			t.Errorf("%q is cut as %q, want %q", word, got, want)
		}
	}
}

// The slow way counts all pairs again for each merge.
func TestLearnAgainstRecounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SliceOfN(rapid.StringMatching(`[abé]{1,7}`), 1, 20).Draw(t, "text")
		var want vocab.Vocab
		words := make([][]vocab.ID, len(text))
		for w, word := range text {
			for _, character := range " " + word {
				words[w] = append(words[w], want.AddString(string(character)))
			}
		}
		for limit := want.Len() + 8; want.Len() < limit; {
			counts, best := map[pair]int{}, candidate{}
			for _, word := range words {
				for i := 1; i < len(word); i++ {
					p := pair(word[i-1:])
					if counts[p]++; (queue{{p, counts[p]}, best}).Less(0, 1) {
						best = candidate{p, counts[p]}
					}
				}
			}
			if best.count < 2 {
				break
			}
			merged := want.AddString(want.String(best.pair[0]) + want.String(best.pair[1]))
			for w := range words {
				for i := 1; i < len(words[w]); i++ {
					if pair(words[w][i-1:]) == best.pair {
						words[w] = slices.Replace(words[w], i-1, i+1, merged)
					}
				}
			}
		}
		got := learn(text, 8, 2)
		for id := range vocab.ID(want.Len()) {
			if got.Len() != want.Len() || got.String(id) != want.String(id) {
				t.Fatalf("piece %d of %d should be %q, of %d", id, got.Len(), want.String(id), want.Len())
			}
		}
		for w, word := range text {
			if pieces := cut(got, word); strings.Join(pieces, "") != " "+word || len(pieces) > len(words[w]) {
				t.Fatalf("%q is cut as %q, but merging gives %d pieces", word, pieces, len(words[w]))
			}
		}
	})
}
