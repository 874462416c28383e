package kbest

import (
	"bytes"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// outline follows the brackets and strings of JSON text without parsing it. That is
// enough to find where an object ends and what its own members are called.
type outline struct {
	level, deepest int
	inString       bool
}

// scan reads more text. It calls member, unless that is nil, with each name in the
// outermost object and all that follows the name's colon.
func (o *outline) scan(text []byte, member func(name, rest []byte)) {
	start := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"' && !o.inString:
			o.inString, start = true, i+1
		case c == '"':
			if o.inString = false; o.level == 1 && member != nil {
				if rest, isName := bytes.CutPrefix(trim(text[i+1:]), []byte(":")); isName {
					member(text[start:i], trim(rest))
				}
			}
		case o.inString:
			if c == '\\' {
				i++
			}
		case c == '[' || c == '{':
			o.level++
			o.deepest = max(o.deepest, o.level)
		case c == ']' || c == '}':
			o.level--
		}
	}
}

// depth is the deepest nesting of brackets outside strings.
func depth(text []byte) int {
	var o outline
	o.scan(text, nil)
	return o.deepest
}

// member returns what follows the name of one of an object's own members.
func member(object []byte, name string) (value []byte, ok bool) {
	new(outline).scan(object, func(key, rest []byte) {
		if string(key) == name {
			value, ok = rest, true
		}
	})
	return value, ok
}

// jsonID finds a list's id. One that is malformed is left for the parser to report.
func jsonID(object []byte) (int, bool) {
	value, ok := bytes.CutPrefix(object, []byte(`{"id":`))
	if !ok {
		value, _ = member(object, "id")
	}
	id, err := number.Float(trim(value[:max(0, bytes.IndexAny(value, ",}"))]))
	return int(id), err == nil && id >= 0 && float64(int(id)) == id
}

// peekObject returns the JSON object that starts n lines ahead, and the number of its
// lines, which is more than one where jq has run without -c. Of an object that was
// cut short, it returns as much as can belong to it.
func (l *lines) peekObject(n int) (object []byte, count int) {
	first, _ := l.peek(n)
	if first = trim(first); first[len(first)-1] == '}' {
		return first, 1
	}
	var o outline
	o.scan(first, nil)
	object = first[:len(first):len(first)] // so that appending copies it
	for count = 1; o.level > 0 && !o.inString && len(object) < stream.MaxKBestLine; count++ {
		line, ok := l.peek(n + count)
		line = trim(line)
		valueIsDue := bytes.ContainsAny(object[len(object)-1:], "[,:")
		if !ok || len(line) > 0 && !valueIsDue && !bytes.ContainsAny(line[:1], `"]},:`) {
			break
		}
		o.scan(line, nil)
		object = append(object, line...)
	}
	return object, count
}
