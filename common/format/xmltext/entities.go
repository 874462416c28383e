package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"regexp"
	"strings"
)

// Limits that keep a small document from growing into a huge text.
const (
	longestEntity = 64 << 10
	// All entities together may give freeExpansion bytes, and mostGrowth for each byte read.
	freeExpansion = 4 << 20
	mostGrowth    = 10
	deepestEntity = 20
)

var (
	entityDeclaration = regexp.MustCompile(`<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))`)
	anyReference      = regexp.MustCompile(`&[^\s&;<]+;`)

	errTooMuch = errors.New("it expands to too much text")
)

// entities are those that a document's DOCTYPE declares.
type entities struct {
	byName   map[string]*entity
	values   map[string]string // the XML decoder's table
	expanded int
}

type entity struct {
	declared, text  string
	external, ready bool
}

func (e *entities) declare(doctype string, values map[string]string) {
	e.byName, e.values = map[string]*entity{}, values
	for _, match := range entityDeclaration.FindAllStringSubmatch(doctype, -1) {
		if e.byName[match[1]] == nil { // the first declaration holds
			e.byName[match[1]] = &entity{declared: match[2] + match[3], external: match[4] != ""}
		}
	}
}

// use readies the entity that text starts with, if it is a declared one.
func (e *entities) use(text []byte, read int) error {
	const longestName = 256
	name, _, _ := bytes.Cut(text[1:min(len(text), longestName)], []byte(";"))
	if e.byName[string(name)] == nil {
		return nil
	}
	value, err := e.expand(string(name), 0, freeExpansion+mostGrowth*read)
	if err != nil {
		return fmt.Errorf("the entity &%s; cannot be read: %w; write its text in its place", name, err)
	}
	e.values[string(name)] = value
	return nil
}

func (e *entities) expand(name string, depth, budget int) (_ string, err error) {
	found := e.byName[name]
	switch {
	case found == nil:
		return html.UnescapeString("&" + name + ";"), nil
	case found.external:
		return "", errors.New("it names another file, and none is opened")
	case strings.Contains(found.declared, "<"):
		return "", errors.New("it holds markup")
	case depth > deepestEntity:
		return "", errTooMuch
	case !found.ready:
		found.text = anyReference.ReplaceAllStringFunc(found.declared, func(reference string) (text string) {
			if err == nil {
				text, err = e.expand(reference[1:len(reference)-1], depth+1, budget)
			}
			return text
		})
		found.ready = true
	}
	if e.expanded += len(found.text); err == nil && (len(found.text) > longestEntity || e.expanded > budget) {
		err = errTooMuch
	}
	return found.text, err
}
