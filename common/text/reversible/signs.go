package reversible

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
)

// Signs says how a language uses the signs that are part of its words.
type Signs map[rune]Use

// Use is a set of the ways in which a sign is used. With none, it is punctuation.
type Use uint8

// A sign may be a letter in some places of a word, or tie a clitic to it. With
// both Inside and BeforeSuffix, only a suffix of one or two letters is a clitic.
const (
	Inside       Use = 1 << iota // mba'e
	Starts                       // 'aki
	Ends                         // pep+
	BeforeSuffix                 // dog's
	AfterPrefix                  // l'eau
)

var useNames = []string{"inside", "starts", "ends", "before-suffix", "after-prefix"}

// apostropheUse is how a language uses apostrophes, and whether we know that.
func apostropheUse(language tokenize.Language) (use Use, known bool) {
	switch language {
	case "en", "de", "nl", "af", "fy", "da", "no", "sv", "cy":
		return Inside | BeforeSuffix, true
	case "tr", "az", "pl":
		return BeforeSuffix, true
	case "fr", "it", "ga", "oc", "co", "lb", "mt":
		return AfterPrefix, true
	case "ca":
		return AfterPrefix | BeforeSuffix, true
	case "hch", "to", "sm", "haw", "ty":
		return Inside | Starts, false
	case "quc", "yua", "mam", "kek", "cak", "tzo", "tzh":
		return Inside | Ends, false
	}
	return Inside, false
}

// signsFor adds what was learned to what is known of the language.
func signsFor(language tokenize.Language, learned Signs) Signs {
	signs := make(Signs)
	for _, r := range apostrophes {
		signs[r], _ = apostropheUse(language)
	}
	switch language {
	case "ca":
		signs['·'] = Inside
	case "fi", "sv":
		signs[':'] = Inside
	case "hch":
		signs['+'] = Inside | Starts | Ends
	}
	maps.Copy(signs, learned)
	return signs
}

const signsHeader = "phrasepipe signs 1"

// Write stores the signs as text: a header, then a line such as "+⇥inside ends" for each.
func (s Signs) Write(w io.Writer) error {
	text := signsHeader + "\n"
	for _, r := range slices.Sorted(maps.Keys(s)) {
		var uses []string
		for bit, name := range useNames {
			if s[r]&(1<<bit) != 0 {
				uses = append(uses, name)
			}
		}
		text += string(r) + "\t" + strings.Join(uses, " ") + "\n"
	}
	_, err := io.WriteString(w, text)
	return err
}

// ReadSigns reads what Write wrote.
func ReadSigns(in *stream.Reader) (Signs, error) {
	if !in.Next() || strings.TrimSpace(string(in.Line())) != signsHeader {
		if err := in.Err(); err != nil {
			return nil, err
		}
		return nil, in.Errorf("not a list of signs, which starts with the line %q; make one with tokenize train", signsHeader)
	}
	signs := make(Signs)
	return signs, in.Each(func(line []byte) error {
		fields := strings.Fields(string(line))
		if len(fields) == 0 {
			return nil
		}
		r, size := utf8.DecodeRuneInString(fields[0])
		if size < len(fields[0]) || !unicode.In(r, unicode.P, unicode.S) {
			return errors.New("the line must start with one punctuation mark or symbol, and then a tab")
		}
		signs[r] = 0
		for _, name := range fields[1:] {
			bit := slices.Index(useNames, name)
			if bit < 0 {
				return fmt.Errorf("unknown use %s; the uses are %s", stream.Quote(name), strings.Join(useNames, ", "))
			}
			signs[r] |= 1 << bit
		}
		return nil
	})
}
