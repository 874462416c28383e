package corpus

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Link joins a source and a target position, each counted from 0.
type Link struct{ Source, Target int32 }

// ParseLinks appends the Pharaoh links in text, such as "0-0 1-2".
func ParseLinks(dst []Link, text []byte) ([]Link, error) {
	for token, rest := NextToken(text); len(token) > 0; token, rest = NextToken(rest) {
		left, right, _ := bytes.Cut(token, []byte("-"))
		source, sourceOK := number.Index(left)
		target, targetOK := number.Index(right)
		if !sourceOK || !targetOK {
			return dst, fmt.Errorf("%s is not a link; expected two positions such as 0-1", stream.Quote(token))
		}
		dst = append(dst, Link{int32(source), int32(target)})
	}
	return dst, nil
}

// AppendLinks writes links in the order given.
func AppendLinks(dst []byte, links []Link) []byte {
	for i, link := range links {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = append(strconv.AppendInt(dst, int64(link.Source), 10), '-')
		dst = strconv.AppendInt(dst, int64(link.Target), 10)
	}
	return dst
}

// SortLinks sorts by source, then target, and drops repeats.
func SortLinks(links []Link) []Link {
	slices.SortFunc(links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(a.Source, b.Source), cmp.Compare(a.Target, b.Target))
	})
	return slices.Compact(links)
}
