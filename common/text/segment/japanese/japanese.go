// Package japanese finds Japanese words with kagome and the IPA dictionary. It is
// a package of its own because the dictionary adds 12 MB to a program.
package japanese

import (
	"github.com/ikawaha/kagome-dict/ipa"
	"github.com/ikawaha/kagome/v2/tokenizer/lattice"
)

// Words is a segment.Method, safe for use from many goroutines. Its first call
// loads the dictionary.
func Words(cuts []int, piece []byte) []int {
	words := lattice.New(ipa.DictShrink(), nil)
	defer words.Free()
	words.Build(string(piece))
	words.Forward(lattice.Normal)
	words.Backward(lattice.Normal)
	for i := len(words.Output) - 1; i >= 0; i-- {
		cuts = append(cuts, words.Output[i].Position)
	}
	return cuts
}
