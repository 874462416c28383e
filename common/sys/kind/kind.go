// Package kind tells the streams of the suite apart by their first lines, and knows
// which filters turn one into another.
package kind

import "strings"

// Kind is a set of kinds of stream; most values hold one.
type Kind uint32

// The kinds.
const (
	Text Kind = 1 << iota
	Pairs
	Aligned
	Counts
	Rules
	Lexicon
	Paths
	MosesRules
	KBest
	MosesKBest
	Lattices
	ARPA
	Config
	Binary
	// Memory is a translator's file: TMX, XLIFF, PO or MO.
	Memory
	CSV
	// QuotedPairs are tab-separated cells in a spreadsheet's quotes.
	QuotedPairs

	// Unknown is an empty input, or a malformed one.
	Unknown Kind = 0
	// Tables are pairs with further columns, of whatever meaning.
	Tables = Pairs | Annotated | Paths
	// Annotated are the tables whose links or scores show what they are.
	Annotated = Aligned | Counts | Rules | Lexicon
	// Lists are k-best lists in either form.
	Lists = KBest | MosesKBest
	// Unmistakable kinds have a syntax that no sentence has by chance.
	Unmistakable = KBest | Lattices | ARPA | Config | Binary | Memory
)

var names = map[Kind]string{
	Text: "text", Pairs: "sentence pairs", Aligned: "aligned pairs", Counts: "rule counts", Rules: "a rule table",
	Lexicon: "a lexicon", Paths: "the paths of lattices", MosesRules: "a Moses phrase table", MosesKBest: "Moses n-best lists",
	KBest: "k-best lists", Lattices: "lattices", ARPA: "an ARPA language model", Config: "a moses.ini", Binary: "a binary model",
	Memory: "a translation memory (TMX, XLIFF, PO or MO)", CSV: "a spreadsheet's table (CSV)", QuotedPairs: "a spreadsheet's table, with quoted cells",
}

func (k Kind) String() string { return names[k] }

// A step is a command that makes one kind from another.
type step struct {
	from    Kind
	command string
	to      Kind
}

var steps = []step{
	{Text, "pair-lines", Pairs},
	{Memory | CSV | QuotedPairs, "pair-lines", Pairs},
	{Pairs | Aligned, "cut -f 1", Text},
	{Pairs, "align-words", Aligned},
	{Aligned, "extract-rules", Counts},
	{Aligned, "score-lexicon", Lexicon},
	{Counts, "score-rules", Rules},
	{Text, "decode-kbest", KBest},
	{Lattices, "decode-kbest --lattices", KBest},
	{Lattices, "expand-lattice", Paths},
	{Paths, "cut -f 3", Text},
	{Lists, "best", Text},
	{Text, "train-lm", ARPA},
}

// uses says where a stream goes that no filter turns into what is wanted.
var uses = map[Kind]string{
	Counts:     "it is for score-rules",
	Rules:      "it is for decode-kbest, by way of moses.ini",
	MosesRules: "it is for decode-kbest, by way of moses.ini",
	Lexicon:    "it is for score-rules --lexicon",
	ARPA:       "it is for score-lm, or decode-kbest by way of moses.ini",
	Config:     "it is for decode-kbest -f",
	Binary:     "name it where a model is asked for, as with --model or in moses.ini",
	Lattices:   "it is for decode-kbest --lattices",
}

// Advice says how to get from a stream of kind have to one of the kinds wanted.
func Advice(have, wanted Kind) string {
	if commands := route(have, wanted); commands != nil {
		return "put " + strings.Join(commands, " | ") + " before this filter"
	}
	var parts []string
	if use, ok := uses[have]; ok {
		parts = append(parts, use)
	}
	first := wanted & -wanted
	needs := "this filter reads " + first.String()
	for _, s := range steps {
		if s.to == first && first != Text {
			needs += ", from " + s.command
			break
		}
	}
	return strings.Join(append(parts, needs), "; ")
}

// route is the shortest pipeline, found breadth first, or nil.
func route(have, wanted Kind) []string {
	routes := map[Kind][]string{have: nil}
	for queue := []Kind{have}; len(queue) > 0; queue = queue[1:] {
		for _, s := range steps {
			if _, seen := routes[s.to]; seen || s.from&queue[0] == 0 {
				continue
			}
			routes[s.to] = append(append([]string(nil), routes[queue[0]]...), s.command)
			if s.to&wanted != 0 {
				return routes[s.to]
			}
			queue = append(queue, s.to)
		}
	}
	return nil
}
