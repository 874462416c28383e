package wordform

import (
	"phrasepipe/common/format/corpus"
)

// AppendAligned writes an aligned pair with a view of each side, or the side
// itself for nil. Links follow their words, and go with those that are dropped.
func AppendAligned(dst []byte, views [2]View, pair *corpus.AlignedPair) []byte {
	var positions [2][]int32
	for side, words := range [2][][]byte{pair.Source, pair.Target} {
		kept := int32(0)
		for _, word := range words {
			start := len(dst)
			if views[side] == nil {
				dst = append(dst, word...)
			} else if dst = views[side].Append(dst, word); len(dst) == start {
				positions[side] = append(positions[side], -1)
				continue
			}
			dst, positions[side] = append(dst, ' '), append(positions[side], kept)
			kept++
		}
		dst = append(dst[:len(dst)-int(min(kept, 1))], '\t')
	}
	var links []corpus.Link
	for _, link := range pair.Links {
		if moved := (corpus.Link{Source: positions[0][link.Source], Target: positions[1][link.Target]}); min(moved.Source, moved.Target) >= 0 {
			links = append(links, moved)
		}
	}
	return corpus.AppendLinks(dst, links)
}
