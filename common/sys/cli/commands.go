package cli

import "phrasepipe/common/sys/kind"

// role is what the frame must know of a command. Without one, any input is taken,
// and none may be replaced by an output.
type role struct {
	// reads is the kinds of stream that make sense as the main input.
	reads kind.Kind
	// input names the argument or flag that gives the main input, if it is not "file",
	// "input" or standard input.
	input string
	// with names flags that, when given, make the command read other kinds instead.
	with map[string]kind.Kind
	// edits says that the output is a new version of the main input, and may replace it.
	edits bool
	// rewrites names another argument or flag whose file --output may replace.
	rewrites string
	// updates names the flag of a directory whose files may be read and then replaced.
	updates string
}

const (
	anything = ^kind.Unknown
	// words is what a filter reads that treats a tab as it does a space, and keeps it.
	words = kind.Text | kind.Tables | kind.QuotedPairs | kind.MosesRules | kind.MosesKBest
	pairs = kind.Tables | kind.MosesRules
	rules = kind.Rules | kind.MosesRules
	// aligned takes in rule counts, whose first three columns are an aligned pair.
	aligned = kind.Aligned | kind.Counts
)

var (
	editsText  = role{reads: kind.Text, edits: true}
	editsWords = role{reads: words, edits: true}
	editsPairs = role{reads: pairs, edits: true}
	editsLists = role{reads: kind.Lists, edits: true}
)

// roles is keyed by program and subcommand. The program alone stands for its default.
var roles = map[string]role{
	"split-sentences":       editsText,
	"split-sentences moses": {edits: true},
	"normalize-text":        {reads: anything &^ kind.Binary, edits: true},
	"tokenize":              {reads: kind.Text, edits: true, with: map[string]kind.Kind{"skip-tags": kind.Text | kind.Memory, "reversible": anything}},
	"tokenize train":        {reads: words},
	"detokenize":            {reads: kind.Text, edits: true, with: map[string]kind.Kind{"reversible": anything}},
	"lowercase":             {reads: anything &^ kind.Binary, edits: true},
	"truecase":              editsWords,
	"truecase undo":         editsWords,
	"truecase train":        {reads: words},
	"segment-words":         editsWords,
	"map-words":             {reads: words, edits: true, with: map[string]kind.Kind{"links": aligned}},
	"cluster-words":         {reads: kind.Text},
	"tag-words":             editsWords,
	"tag-words dictionary":  {reads: words},
	"split-compounds":       editsWords,
	"split-compounds train": {reads: words},
	"segment-morphs":        editsWords,
	"segment-morphs undo":   editsWords,
	"segment-morphs train":  {reads: words},

	"clean-pairs":             editsPairs,
	"classify-pairs":          editsPairs,
	"classify-pairs train":    {reads: pairs},
	"classify-pairs evaluate": {reads: pairs},
	"select-pairs":            {reads: pairs, edits: true, with: map[string]kind.Kind{"text": words}},

	"align-sentences":      {reads: kind.Text, input: "source"},
	"align-words":          editsPairs,
	"align-words itg":      editsPairs,
	"align-words diagonal": editsPairs,
	"project-links":        {reads: aligned, edits: true},
	"project-links labels": {reads: aligned, edits: true},
	"align-words train":    {reads: pairs},
	"align-words split":    {reads: pairs},
	"giza-merge":           {reads: aligned, input: "forward"},
	"score-links":          {reads: aligned},
	"score-lexicon":        {reads: aligned},

	"extract-rules": {reads: aligned},
	"score-rules":   {reads: kind.Counts, edits: true},
	"filter-rules":  {reads: rules, edits: true},
	"compile-model": {reads: rules | kind.ARPA | kind.Binary, edits: true, updates: "dir"},

	"train-lm": {reads: kind.Text},
	"score-lm": {reads: kind.Text, with: map[string]kind.Kind{"column": anything}},
	"mix-lm":   {reads: kind.ARPA | kind.Binary, input: "model"},

	"decode-kbest":         {reads: kind.Text | kind.Lattices, with: map[string]kind.Kind{"lattices": kind.Lattices}},
	"expand-lattice":       {reads: kind.Lattices},
	"expand-lattice merge": {reads: kind.Lists},

	"tune-weights":         {reads: kind.Lists, input: "lists", rewrites: "config"},
	"tune-weights online":  {reads: kind.Text | kind.Lattices, rewrites: "config"},
	"tune-weights average": {rewrites: "configs"},

	"featurize":                 editsLists,
	"featurize train":           {reads: pairs},
	"featurize train-joint":     {reads: aligned},
	"featurize train-attention": {reads: pairs},
	"rerank":                    editsLists,
	"rerank train":              {reads: kind.Lists},
	"mbr":                       {reads: kind.Lists, input: "lists", edits: true},
	"mbr train":                 {reads: kind.Lists, input: "lists"},
	"convert-kbest":             editsLists,
	"best":                      {reads: kind.Lists},

	"bleu":   {reads: kind.Text | kind.Lists},
	"report": {reads: kind.Text | kind.Lists},
}
