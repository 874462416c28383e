package cli

import (
	"os"
	"reflect"
	"slices"

	"github.com/alecthomas/kong"

	"phrasepipe/common/sys/stream"
)

// role is what the frame must know of a command.
type role struct {
	// rewrites names the inputs of which the output is a new version, so that --output
	// may replace them: "stdin", or an argument or flag. Any other input is protected.
	rewrites []string
	// updates names the flag of a directory whose files may be read and then replaced.
	updates string
}

var (
	stdin      = []string{"stdin"}
	lineByLine = role{rewrites: []string{"stdin", "file", "input"}}
)

// roles is keyed by program, or by program and subcommand.
var roles = map[string]role{
	"split-sentences":       lineByLine,
	"normalize-punctuation": lineByLine,
	"tokenize":              lineByLine,
	"detokenize":            lineByLine,
	"lowercase":             lineByLine,
	"truecase apply":        lineByLine,
	"truecase undo":         lineByLine,
	"segment-words":         lineByLine,
	"map-words":             lineByLine,
	"tag-words tag":         lineByLine,
	"split-compounds apply": lineByLine,
	"segment-morphs apply":  lineByLine,
	"segment-morphs undo":   lineByLine,
	"clean-pairs":           lineByLine,
	"classify-pairs filter": lineByLine,
	"select-pairs":          lineByLine,
	"align-words align":     lineByLine,
	"align-words itg":       lineByLine,
	"score-rules":           {rewrites: stdin},
	"filter-rules":          {rewrites: stdin},
	"compile-model":         {rewrites: []string{"file"}, updates: "dir"},
	"tune-weights optimize": {rewrites: []string{"config"}},
	"tune-weights online":   {rewrites: []string{"config"}},
	"tune-weights average":  {rewrites: []string{"configs"}},
	"featurize apply":       lineByLine,
	"rerank apply":          lineByLine,
	"mbr apply":             {rewrites: []string{"lists"}},
	"convert-kbest":         lineByLine,
}

func roleOf(program string, context *kong.Context) role {
	if command := context.Selected(); command != nil {
		if found, ok := roles[program+" "+command.Name]; ok {
			return found
		}
		if command != context.Model.DefaultCmd {
			return role{}
		}
	}
	return roles[program]
}

// allowRewrites tells the stream layer which files may be both read and replaced.
func (r role) allowRewrites(context *kong.Context, output string) {
	for _, dir := range valuesOf(context, r.updates) {
		stream.AllowRewrite(dir)
	}
	replaced, err := os.Stat(output)
	if err != nil {
		return
	}
	for _, name := range r.rewrites {
		paths := valuesOf(context, name)
		if name == "stdin" {
			paths = []string{"-"}
		}
		for _, path := range paths {
			read, _ := os.Stat(path)
			if path == "-" {
				read, _ = os.Stdin.Stat()
			}
			if os.SameFile(read, replaced) {
				stream.AllowRewrite(output)
			}
		}
	}
}

// valuesOf is what the argument or flag of that name holds, if it is text.
func valuesOf(context *kong.Context, name string) (texts []string) {
	node := context.Selected()
	if node == nil {
		node = context.Model.Node
	}
	values := slices.Clone(node.Positional)
	for _, flag := range context.Flags() {
		values = append(values, flag.Value)
	}
	for _, value := range values {
		if value.Name != name || value.Target.IsZero() {
			continue
		}
		if value.Target.Kind() == reflect.String {
			texts = append(texts, value.Target.String())
		} else if list, ok := reflect.TypeAssert[[]string](value.Target); ok {
			texts = append(texts, list...)
		}
	}
	return texts
}
