package tagger

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// noValue is what CoNLL-U puts in an empty field.
const noValue = "_"

// standardColumns hold unless a comment names others, as in CoNLL-U Plus.
const standardColumns = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"

// Column says where on a CoNLL-U line the tag is.
type Column struct{ spec string }

// ParseColumn reads a column's name or its number from 1, with an optional
// attribute: upos, 11, misc:NER. Whether there is such a column, only the file can say.
func ParseColumn(spec string) (Column, error) {
	name, key, hasKey := strings.Cut(strings.ToUpper(spec), ":")
	if name == "" || name == "0" || name == "ID" || name == "FORM" || hasKey && key == "" {
		return Column{}, fmt.Errorf("%s is not a column of tags; %s", stream.Quote(spec), columnAdvice)
	}
	return Column{spec}, nil
}

const columnAdvice = "give a name such as upos or xpos, a number, or an attribute such as misc:NER"

// UnmarshalText reads a flag's value.
func (c *Column) UnmarshalText(text []byte) (err error) {
	*c, err = ParseColumn(string(text))
	return err
}

// layout is the place of each field that is read, from 0.
type layout struct {
	id, form, tag int    // a file may have no id, and then it is -1
	key           string // "Key=" if the tag is one attribute of a list such as A=1|B=2
}

// declaredColumns finds the names in the comment "# global.columns = ID FORM …".
func declaredColumns(comment []byte) (names string, ok bool) {
	key, names, ok := strings.Cut(string(comment[1:]), "=")
	return names, ok && strings.TrimSpace(key) == "global.columns"
}

// among finds the column among those named.
func (c Column) among(declared string) (layout, error) {
	names := strings.Fields(strings.ToUpper(declared))
	l := layout{id: slices.Index(names, "ID"), form: slices.Index(names, "FORM"), tag: slices.Index(names, strings.ToUpper(c.spec))}
	if l.form < 0 {
		return l, errors.New("global.columns names no FORM, so the file has no words to learn from")
	}
	// A name may itself hold a colon, as PARSEME:MWE does.
	if name, key, hasKey := strings.Cut(c.spec, ":"); l.tag < 0 {
		l.tag = slices.Index(names, strings.ToUpper(name))
		if n, ok := number.Index([]byte(name)); ok {
			l.tag = n - 1
		}
		if hasKey {
			l.key = key + "="
		}
	}
	if l.tag < 0 || l.tag == l.id || l.tag == l.form {
		return l, fmt.Errorf("%s is not a column of tags among %s; with --column, %s", stream.Quote(c.spec), strings.Join(names, " "), columnAdvice)
	}
	return l, nil
}

func (l layout) tagOf(fields [][]byte) ([]byte, error) {
	if l.tag >= len(fields) {
		return nil, fmt.Errorf("the tag should be in column %d, but the line has %d; check --column", l.tag+1, len(fields))
	}
	tag := bytes.TrimSpace(fields[l.tag])
	if l.key != "" {
		tag = attribute(tag, l.key)
	}
	if len(tag) == 0 {
		return []byte(noValue), nil
	}
	if bytes.IndexByte(tag, ' ') >= 0 {
		return nil, fmt.Errorf("the tag %s holds a space; check --column", stream.Quote(tag))
	}
	return tag, nil
}

func attribute(list []byte, key string) []byte {
	for item := range bytes.SplitSeq(list, []byte("|")) {
		if value, ok := bytes.CutPrefix(item, []byte(key)); ok {
			return value
		}
	}
	return nil
}
