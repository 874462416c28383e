// Package mosesini reads and writes the decoder's configuration, in the syntax
// of moses.ini: a [section] line, then one value a line; # starts a comment.
package mosesini

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// Config is a configuration file, with any changes made by flags.
type Config struct {
	Path     string
	Sections []Section
}

// Section is one setting and its values.
type Section struct {
	Name   string
	Place  Place
	Values []Value
}

// Value is one line of a section.
type Value struct {
	Text  string
	Place Place
}

// Place is where a setting came from: a line of a file, or a flag (Line 0).
type Place struct {
	File string
	Line int
}

// Errorf makes an error at this place.
func (p Place) Errorf(format string, args ...any) error {
	return stream.At(p.File, p.Line, fmt.Errorf(format, args...))
}

// Load reads the file at path, in any style that Moses has had.
func Load(path string) (*Config, error) { return LoadChanged(path, nil) }

// LoadChanged is Load with changes, each "SECTION=VALUE" or "SECTION". Together,
// those that name a section replace it.
func LoadChanged(path string, changes []string) (*Config, error) {
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	c, err := Read(in)
	if err != nil {
		return nil, err
	}
	c.useFullNames()
	replaced := map[string]bool{}
	for _, change := range changes {
		name, value, hasValue := strings.Cut(change, "=")
		if name = FullName(name); !replaced[name] {
			replaced[name] = true
			c.Remove(name)
			c.Add(name)
		}
		if hasValue {
			c.Add(name, value)
		}
	}
	return c, c.modernize()
}

// Read parses a configuration. A section given twice has both sets of values.
func Read(in *stream.Reader) (*Config, error) {
	c := &Config{Path: in.Name()}
	var current *Section
	return c, in.Each(func(line []byte) error {
		text, place := content(line), Place{in.Name(), in.Number()}
		switch {
		case text == "":
		case text[0] == '[':
			name, closed := strings.CutSuffix(text[1:], "]")
			if !closed || name == "" {
				return fmt.Errorf("%s is not a section heading such as [feature]", stream.Quote(text))
			}
			current = c.ensure(name, place)
		case current == nil:
			return errors.New("a value comes before any section heading such as [feature]; is this a moses.ini?")
		default:
			current.Values = append(current.Values, Value{text, place})
		}
		return nil
	})
}

func content(line []byte) string {
	text, _, _ := strings.Cut(string(line), "#")
	return strings.TrimSpace(text)
}

// Section finds a section, or returns nil.
func (c *Config) Section(name string) *Section {
	if i := slices.IndexFunc(c.Sections, func(s Section) bool { return s.Name == name }); i >= 0 {
		return &c.Sections[i]
	}
	return nil
}

// Values is the lines of a section, if there is one.
func (c *Config) Values(name string) []Value {
	if section := c.Section(name); section != nil {
		return section.Values
	}
	return nil
}

func (c *Config) ensure(name string, place Place) *Section {
	if c.Section(name) == nil {
		c.Sections = append(c.Sections, Section{Name: name, Place: place})
	}
	return c.Section(name)
}

// Set replaces a section's values, as a flag does.
func (c *Config) Set(name string, values ...string) {
	c.ensure(name, Place{}).Values = nil
	c.Add(name, values...)
}

// Add appends values to a section, as a flag does.
func (c *Config) Add(name string, values ...string) {
	place := Place{File: stream.CommandLine}
	section := c.ensure(name, place)
	section.Place = place
	for _, text := range values {
		section.Values = append(section.Values, Value{text, place})
	}
}

// Remove deletes a section.
func (c *Config) Remove(name string) {
	c.Sections = slices.DeleteFunc(c.Sections, func(s Section) bool { return s.Name == name })
}

// Write prints the configuration, without comments.
func (c *Config) Write(w io.Writer) error {
	var text []byte
	for i, section := range c.Sections {
		if i > 0 {
			text = append(text, '\n')
		}
		text = fmt.Appendf(text, "[%s]\n", section.Name)
		for _, value := range section.Values {
			text = append(append(text, value.Text...), '\n')
		}
	}
	_, err := w.Write(text)
	return err
}
