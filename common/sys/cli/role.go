package cli

import (
	"cmp"
	"os"
	"reflect"
	"slices"

	"github.com/alecthomas/kong"

	"phrasepipe/common/sys/kind"
	"phrasepipe/common/sys/stream"
)

func roleOf(program string, context *kong.Context) role {
	if command := context.Selected(); command != nil && command != context.Model.DefaultCmd {
		return roles[program+" "+command.Name]
	}
	return roles[program]
}

// mainInputs is the paths of the main input, with - for standard input.
func (r role) mainInputs(context *kong.Context) []string {
	paths := append(textsOf(context, cmp.Or(r.input, "file")), textsOf(context, "input")...)
	if len(paths) == 0 {
		return []string{"-"}
	}
	return paths
}

// allowRewrites tells the stream layer which files may be both read and replaced.
func (r role) allowRewrites(context *kong.Context, output string) {
	for _, dir := range textsOf(context, r.updates) {
		stream.AllowRewrite(dir)
	}
	paths := textsOf(context, r.rewrites)
	if r.edits {
		paths = append(paths, r.mainInputs(context)...)
	}
	replaced, _ := os.Stat(output)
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

func (r role) expectation(context *kong.Context, warn func(string)) *expectation {
	e := &expectation{reads: r.reads, names: r.mainInputs(context), warn: warn, doubtful: map[string]kind.Sighting{}}
	if i := slices.Index(e.names, "-"); i >= 0 {
		e.names[i] = "stdin"
	}
	e.hasColumnFlag = slices.ContainsFunc(context.Flags(), func(f *kong.Flag) bool { return f.Name == "column" })
	var instead kind.Kind
	for flag, kinds := range r.with {
		if valueOf(context, flag).IsValid() {
			instead |= kinds
		}
	}
	e.reads = cmp.Or(instead, e.reads)
	return e
}

// valueOf is what the argument or flag of that name holds. It is not valid if there is
// none, or it has its zero value.
func valueOf(context *kong.Context, name string) reflect.Value {
	values := slices.Clone(cmp.Or(context.Selected(), context.Model.Node).Positional)
	for _, flag := range context.Flags() {
		values = append(values, flag.Value)
	}
	for _, value := range values {
		if value.Name == name && !value.Target.IsZero() {
			return value.Target
		}
	}
	return reflect.Value{}
}

func textsOf(context *kong.Context, name string) []string {
	switch value := valueOf(context, name); value.Kind() {
	case reflect.String:
		return []string{value.String()}
	case reflect.Slice:
		texts, _ := reflect.TypeAssert[[]string](value)
		return slices.Clone(texts)
	default:
		return nil
	}
}
