package decoder

import (
	"phrasepipe/common/format/mosesini"
)

// Flags choose a configuration and change its settings. Every program that
// decodes embeds them.
type Flags struct {
	Config          string   `short:"f" required:"" placeholder:"moses.ini" help:"The model's configuration."`
	Search          string   `placeholder:"NAME" group:"Search" help:"stack or cube (phrase-based), chart, or left-to-right."`
	PopLimit        string   `placeholder:"N" group:"Search" help:"Edges that cube pruning takes for each span or stack (1000); 0 for all."`
	Stack           string   `placeholder:"N" group:"Search" help:"Hypotheses kept for each span or stack (200); 0 for all."`
	BeamThreshold   string   `placeholder:"RATIO" group:"Search" help:"Drop hypotheses less probable than RATIO times the best (1e-5)."`
	DistortionLimit string   `placeholder:"N" group:"Search" help:"Longest jump in words; -1 for any."`
	ITG             bool     `name:"itg" group:"Search" help:"Allow only the phrase orders that binary swaps can give."`
	DropUnknown     bool     `group:"Search" help:"Drop unknown words, except numbers, instead of copying them."`
	Lattices        bool     `group:"Search" help:"Read a PLF lattice on each line."`
	XMLInput        string   `name:"xml-input" placeholder:"MODE" group:"Search" help:"Obey tags such as <n translation=\"a house\">, <zone> and <wall/>. MODE is exclusive, constraint, inclusive, ignore or pass-through (default)."`
	Set             []string `placeholder:"SECTION=VALUE" sep:"none" group:"Search" help:"Replace any section of moses.ini; repeat for several values."`
}

// LoadConfig reads the configuration and applies the flags, which win.
func (f Flags) LoadConfig() (*mosesini.Config, error) {
	ifSet := func(flag bool, value string) string {
		if flag {
			return value
		}
		return ""
	}
	changes := f.Set
	for _, named := range [][2]string{
		{"search-algorithm", f.Search}, {"cube-pruning-pop-limit", f.PopLimit}, {"stack", f.Stack},
		{"beam-threshold", f.BeamThreshold}, {"distortion-limit", f.DistortionLimit},
		{"itg-constraint", ifSet(f.ITG, "true")}, {"drop-unknown", ifSet(f.DropUnknown, "true")},
		{"inputtype", ifSet(f.Lattices, "2")}, {"xml-input", f.XMLInput},
	} {
		if named[1] != "" {
			changes = append(changes, named[0]+"="+named[1])
		}
	}
	return mosesini.LoadChanged(f.Config, changes)
}
