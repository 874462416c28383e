package langtag

// Closeness says how well text in one language serves someone who asked for
// another. Greater is better.
type Closeness int

// The degrees of closeness, each with what was asked for and what is offered.
const (
	Different    Closeness = iota // de and en
	OtherVariety                  // pt-BR and pt-PT, zh-Hans and zh-TW
	OtherScript                   // zh and zh-TW: a variety, but not in the usual script
	Broader                       // pt-BR and pt
	Narrower                      // pt and pt-BR, zh-Hant and zh-TW
	Same                          // pt_BR and por-br
)

// Match says how well offered serves someone who asked for t.
func (t Tag) Match(offered Tag) Closeness {
	switch {
	case t.IsZero() || t.base != offered.base && !isNorwegian(t.base, offered.base):
		return Different
	case t.Canonical() == offered.Canonical():
		return Same
	case conflict(t.region, offered.region), conflict(t.variant, offered.variant):
		return OtherVariety
	case conflict(t.Script(), offered.Script()):
		if t.isBare() || offered.isBare() {
			return OtherScript
		}
		return OtherVariety
	case offered.isBare() && !t.isBare():
		return Broader
	}
	return Narrower
}

// Serves reports whether offered will do for t: it is the same language, and the
// two do not name different varieties of it.
func (t Tag) Serves(offered Tag) bool { return t.Match(offered) > OtherVariety }

// Best is the position of the first of the tags that serve t best, or -1 if none does.
func (t Tag) Best(offered []Tag) int {
	best, closest := -1, OtherVariety
	for i, tag := range offered {
		if closeness := t.Match(tag); closeness > closest {
			best, closest = i, closeness
		}
	}
	return best
}

func (t Tag) isBare() bool { return t.script == "" && t.region == "" && t.variant == "" }

func conflict(a, b string) bool { return a != "" && b != "" && a != b }

// isNorwegian reports whether one code is no, and the other one of its written forms.
func isNorwegian(a, b string) bool {
	return a == "no" && (b == "nb" || b == "nn") || b == "no" && (a == "nb" || a == "nn")
}
