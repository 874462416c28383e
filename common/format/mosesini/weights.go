package mosesini

import (
	"slices"
	"strings"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Weight is the weights of a dense feature, or the one weight of a sparse
// feature, whose name is Owner_key.
type Weight struct {
	Name   string
	Values []float64
	Sparse bool
	Place  Place
}

const weightDigits = 7

// A # in a sparse feature's name would start a comment.
var (
	escapeName   = strings.NewReplacer("%", "%25", "#", "%23")
	unescapeName = strings.NewReplacer("%25", "%", "%23", "#")
)

// Weights gathers [weight], the files under [weight-file] ("name value" lines)
// and [weight-overwrite], later ones winning. Dense weights come first, in the
// order of the features. A weight that belongs to no feature is an error.
func (c *Config) Weights() ([]Weight, error) {
	features, err := c.Features()
	if err != nil {
		return nil, err
	}
	set := weightSet{features: features, index: map[string]int{}}
	for _, line := range c.Values("weight") {
		if err := set.addLine(line); err != nil {
			return nil, err
		}
	}
	for _, file := range c.Values("weight-file") {
		if err := set.addFile(c.Resolve(file.Text)); err != nil {
			return nil, err
		}
	}
	for _, line := range c.Values("weight-overwrite") {
		if err := set.addLine(line); err != nil {
			return nil, err
		}
	}
	weights := make([]Weight, 0, len(set.weights))
	for _, feature := range features {
		if i, ok := set.index[feature.Name]; ok {
			weights = append(weights, set.weights[i])
		} else if feature.Type == "UnknownWordPenalty" { // the one weight that Moses lets go unsaid
			weights = append(weights, Weight{Name: feature.Name, Values: []float64{1}, Place: feature.Place})
		}
	}
	return append(weights, slices.DeleteFunc(set.weights, func(w Weight) bool { return !w.Sparse })...), nil
}

type weightSet struct {
	features []Feature
	weights  []Weight
	index    map[string]int
}

// addLine reads "Name= v1 v2 Other= v3". An x keeps the earlier value.
func (s *weightSet) addLine(line Value) error {
	fields := strings.FieldsFunc(line.Text, isSpace)
	for len(fields) > 0 {
		name, ok := strings.CutSuffix(fields[0], "=")
		if !ok {
			return line.Place.Errorf(`%s is not a weight; expected "Name= 0.1 0.2"`, stream.Quote(line.Text))
		}
		end := 1
		for end < len(fields) && !strings.HasSuffix(fields[end], "=") {
			end++
		}
		if err := s.add(unescapeName.Replace(name), fields[1:end], line.Place); err != nil {
			return err
		}
		fields = fields[end:]
	}
	return nil
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' }

func (s *weightSet) addFile(path string) error {
	in, err := stream.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	return in.Each(func(line []byte) error {
		fields := strings.FieldsFunc(string(line), isSpace)
		if len(fields) == 0 || fields[0][0] == '#' {
			return nil
		}
		return s.add(strings.TrimSuffix(fields[0], "="), fields[1:], Place{in.Name(), in.Number()})
	})
}

func (s *weightSet) add(name string, texts []string, place Place) error {
	weight := Weight{Name: name, Place: place}
	weight.Sparse = !slices.ContainsFunc(s.features, func(f Feature) bool { return f.Name == name })
	switch {
	case weight.Sparse && !slices.ContainsFunc(s.features, func(f Feature) bool { return f.Owns(name) }):
		return place.Errorf("the weight %s belongs to no feature; remove it, or add the feature under [feature]", name)
	case len(texts) == 0, weight.Sparse && len(texts) > 1:
		return place.Errorf("%s has %d values; a sparse weight has one, a dense one at least one", name, len(texts))
	}
	at, seen := s.index[name]
	if !seen {
		at, s.index[name] = len(s.weights), len(s.weights)
		s.weights = append(s.weights, Weight{})
	}
	for i, text := range texts {
		value, err := number.Float([]byte(text))
		if earlier := s.weights[at].Values; text == "x" && i < len(earlier) {
			value, err = earlier[i], nil
		}
		if err != nil {
			return place.Errorf("weight of %s: %w", name, err)
		}
		weight.Values = append(weight.Values, value)
	}
	s.weights[at] = weight
	return nil
}

// Owns reports whether name is that of one of this feature's sparse values.
func (f Feature) Owns(name string) bool {
	return len(name) > len(f.Name) && name[len(f.Name)] == '_' && strings.HasPrefix(name, f.Name)
}

// SetWeights makes these the configuration's only weights.
func (c *Config) SetWeights(weights []Weight) {
	lines := make([]string, len(weights))
	for i, weight := range weights {
		lines[i] = weight.String()
	}
	c.Remove("weight-file")
	c.Remove("weight-overwrite")
	c.Set("weight", lines...)
}

// String is the weight's line.
func (w Weight) String() string {
	line := []byte(escapeName.Replace(w.Name) + "=")
	for _, value := range w.Values {
		line = number.Append(append(line, ' '), value, weightDigits)
	}
	return string(line)
}
