package kbest

import "phrasepipe/common/sys/stream"

// lines is an input in which one can look any number of lines ahead.
type lines struct {
	in    *stream.Reader
	ahead [][]byte // taken from in, but not handed out
}

// peek returns the line that comes n lines after the next.
func (l *lines) peek(n int) ([]byte, bool) {
	for len(l.ahead) <= n {
		if !l.in.Next() {
			return nil, false
		}
		l.ahead = append(l.ahead, l.in.Line())
	}
	return l.ahead[n], true
}

// peekPastBlanks returns the first line from the nth on that is not blank, trimmed,
// and how far ahead it is.
func (l *lines) peekPastBlanks(n int) (line []byte, at int, ok bool) {
	for ; ; n++ {
		if line, ok = l.peek(n); !ok || len(trim(line)) > 0 {
			return trim(line), n, ok
		}
	}
}

// skip moves past n lines that have been peeked at.
func (l *lines) skip(n int) {
	clear(l.ahead[:n])
	if n == len(l.ahead) {
		l.ahead = l.ahead[:0]
	} else {
		l.ahead = l.ahead[n:]
	}
}

// number is that of the line handed out last, from 1.
func (l *lines) number() int { return l.in.Number() - len(l.ahead) }
