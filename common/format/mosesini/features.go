package mosesini

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

// Feature is one line of the [feature] section: a type, then key=value pairs.
// A value with spaces goes in double quotes.
type Feature struct {
	Type     string
	Name     string // from name=, or else the type and a counter
	Tuneable bool
	Args     []Arg // as written, name= and tuneable= included
	Place    Place
}

// Arg is one key=value pair.
type Arg struct{ Key, Value string }

// NamesFile reports whether the value is the name of a file.
func (a Arg) NamesFile() bool {
	switch a.Key {
	case "path", "classes", "source-classes", "target-classes", "source-tags", "target-tags":
		return true
	}
	return false
}

// Features parses the [feature] section, and applies [feature-overwrite].
func (c *Config) Features() ([]Feature, error) {
	var features []Feature
	unnamed, taken := map[string]int{}, map[string]bool{}
	for _, line := range c.Values("feature") {
		feature, err := parseFeature(line)
		if err != nil {
			return nil, err
		}
		if feature.Name == "" {
			feature.Name = feature.Type + strconv.Itoa(unnamed[feature.Type])
			unnamed[feature.Type]++
		}
		if taken[feature.Name] {
			return nil, line.Place.Errorf("two features are named %s; change one with name=", feature.Name)
		}
		taken[feature.Name] = true
		features = append(features, feature)
	}
	for _, line := range c.Values("feature-overwrite") {
		if err := overwrite(features, line); err != nil {
			return nil, err
		}
	}
	return features, nil
}

// overwrite applies "Name key=value …" to the feature of that name.
func overwrite(features []Feature, line Value) error {
	change, err := parseFeature(line)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(features, func(f Feature) bool { return f.Name == change.Type })
	if i < 0 {
		return line.Place.Errorf("there is no feature named %s to overwrite", change.Type)
	}
	for _, arg := range change.Args {
		features[i].Args = append(slices.DeleteFunc(features[i].Args, func(old Arg) bool { return old.Key == arg.Key }), arg)
		if arg.Key == "tuneable" {
			features[i].Tuneable = change.Tuneable
		}
	}
	return nil
}

func parseFeature(line Value) (Feature, error) {
	quoted := false
	fields := strings.FieldsFunc(line.Text, func(r rune) bool {
		quoted = quoted != (r == '"')
		return !quoted && (r == ' ' || r == '\t')
	})
	if len(fields) == 0 {
		return Feature{}, line.Place.Errorf("the feature line is empty")
	}
	feature := Feature{Type: fields[0], Place: line.Place}
	feature.Tuneable = feature.Type != "UnknownWordPenalty" && feature.Type != "ConstrainedDecoding"
	for _, field := range fields[1:] {
		key, value, found := strings.Cut(field, "=")
		if !found || key == "" {
			return feature, line.Place.Errorf("%s is not key=value; put a value with spaces in double quotes", stream.Quote(field))
		}
		value = strings.Trim(value, `"`)
		feature.Args = append(feature.Args, Arg{key, value})
		switch key {
		case "name":
			feature.Name = value
		case "tuneable":
			var ok bool
			if feature.Tuneable, ok = ParseBool(value); !ok {
				return feature, line.Place.Errorf("tuneable=%s is neither true nor false", value)
			}
		}
	}
	return feature, nil
}

// ParseBool reads Moses's spellings of true and false.
func ParseBool(text string) (value, ok bool) {
	switch strings.ToLower(text) {
	case "true", "yes", "y", "1":
		return true, true
	case "false", "no", "n", "0":
		return false, true
	}
	return false, false
}

// String is the feature's line.
func (f Feature) String() string {
	line := f.Type
	for _, arg := range f.Args {
		if strings.ContainsAny(arg.Value, " \t") {
			arg.Value = `"` + arg.Value + `"`
		}
		line += " " + arg.Key + "=" + arg.Value
	}
	return line
}

// Relocate rewrites the features' relative paths so that the configuration can
// be saved in dir.
func (c *Config) Relocate(dir string) error {
	features, err := c.Features()
	if err != nil {
		return err
	}
	base := physical(dir)
	for i, feature := range features {
		for j, arg := range feature.Args {
			if !arg.NamesFile() || filepath.IsAbs(arg.Value) {
				continue
			}
			parent, name := filepath.Split(c.ResolveFor(feature, arg.Value))
			if feature.Args[j].Value, err = filepath.Rel(base, filepath.Join(physical(parent), name)); err != nil {
				return feature.Place.Errorf("%w", err)
			}
		}
		c.Values("feature")[i].Text = feature.String()
	}
	c.Remove("feature-overwrite") // now part of the lines
	return nil
}

// physical is dir as an absolute path without symbolic links, where it exists.
func physical(dir string) string {
	if !filepath.IsAbs(dir) {
		if working, err := filepath.Abs("."); err == nil {
			dir = working + string(filepath.Separator) + dir
		}
	}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		return resolved
	}
	return filepath.Clean(dir)
}
