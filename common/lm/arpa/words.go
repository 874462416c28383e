// Package arpa reads and writes the ARPA text form of backoff n-gram models.
package arpa

import "bytes"

// MaxOrder is the length of the longest n-gram that a file may hold.
const MaxOrder = 16

// The words that have a meaning in a model.
const (
	Begin   = "<s>"
	End     = "</s>"
	Unknown = "<unk>"
	// UpperUnknown is how some toolkits spell Unknown.
	UpperUnknown = "<UNK>"
)

// Impossible is the customary log10 of a zero probability.
const Impossible = -99

// Escape gives the spelling in a model of a word of running text. A word that
// looks like a marker, after any backslashes, gets one more backslash; so no two
// words share a spelling, and none is mistaken for a marker.
func Escape(word []byte) []byte {
	if len(word) < len(Begin) || word[len(word)-1] != '>' || !IsMarker(bytes.TrimLeft(word, `\`)) {
		return word
	}
	return append([]byte{'\\'}, word...)
}

// IsMarker reports whether a spelling has a meaning in a model.
func IsMarker(spelling []byte) bool {
	switch string(spelling) {
	case Begin, End, Unknown, UpperUnknown:
		return true
	}
	return false
}
