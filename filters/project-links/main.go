// Command project-links carries word links to other tokens, and labels along links.
package main

import (
	"strings"

	"phrasepipe/common/align/project"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Tokens tokensCommand `cmd:"" default:"withargs" help:"Carry the links to other tokens of the same sentences (the default command)."`
	Labels labelsCommand `cmd:"" help:"Carry a label for each source word to the target words."`
}

type tokensCommand struct {
	Pairs  string `placeholder:"FILE" help:"The same pairs, cut into other tokens."`
	Source string `placeholder:"FILE" help:"The source sentences alone, cut into other tokens."`
	Target string `placeholder:"FILE" help:"The target sentences alone, likewise."`
	cli.ColumnFlag
}

func (c tokensCommand) Run(env *cli.Env) error {
	if (c.Pairs == "") == (c.Source+c.Target == "") {
		return cli.Usagef("name the new tokens with --pairs, or else with --source, --target or both")
	}
	files, err := open(env, c.Pairs, c.Source, c.Target)
	if err != nil {
		return err
	}
	in := env.Stdin()
	if err := c.Front(env, in, 3); err != nil {
		return err
	}
	return project.Tokens{Pairs: files[0], Source: files[1], Target: files[2]}.Rewrite(in, env.Out)
}

type labelsCommand struct {
	Labels     string `arg:"" optional:"" help:"A line of labels for each pair, one for each source word. Without it, they are the column after the links."`
	Reverse    bool   `help:"Carry labels from the target to the source."`
	Unlinked   string `default:"_" placeholder:"LABEL" help:"The label of a word without links (default _). Among labels of spans, it is always O."`
	LabelsOnly bool   `help:"Write the new labels alone, instead of adding them as a last column."`
	cli.ColumnFlag
}

func (c labelsCommand) Run(env *cli.Env) error {
	if fields := strings.Fields(c.Unlinked); len(fields) != 1 || fields[0] != c.Unlinked {
		return cli.Usagef("--unlinked must be one word")
	}
	files, err := open(env, c.Labels)
	if err != nil {
		return err
	}
	in, columns := env.Stdin(), 3
	if c.Labels == "" {
		columns++
	}
	if c.LabelsOnly {
		err = c.Only(in, columns)
	} else {
		err = c.Front(env, in, columns)
	}
	labels := project.Labels{Labeller: project.Labeller{Unlinked: c.Unlinked}, File: files[0], Reverse: c.Reverse, Alone: c.LabelsOnly}
	if err == nil {
		err = labels.Rewrite(in, env.Out)
	}
	if err == nil && labels.Lost > 0 {
		env.Warnf("%d of %d spans were left out, having no linked words of their own", labels.Lost, labels.Spans)
	}
	return err
}

// open gives nil for an empty path.
func open(env *cli.Env, paths ...string) ([]*stream.Reader, error) {
	err := cli.CheckStdinOnce(append(paths, "-"))
	files := make([]*stream.Reader, len(paths))
	for i, path := range paths {
		if path != "" && err == nil {
			files[i], err = env.Open(path)
		}
	}
	return files, err
}

func main() {
	cli.Main(cli.Program{
		Name:    "project-links",
		Summary: "Carry word links to other tokens, or carry a label for each word along them.",
		Details: `It reads aligned pairs. The other tokens may be words as typed, the output of
tokenize, or BPE or SentencePiece pieces. A token's links go to every token that
shares a character with it.

Labels such as B-PER I-PER O are carried as whole spans, so the result is valid.

"project-links tokens --help" and "project-links labels --help" list the flags.`,
		Examples: []string{
			"pair-lines train.tok.de train.tok.en | align-words --fast > tokens.aligned",
			"project-links --source train.de --target train.en < tokens.aligned > typed.aligned",
			`printf 'Anna Berg lacht\tthere laughs Anna Berg\t0-2 1-3 2-1\tB-PER I-PER O\n' | project-links labels`,
		},
	}, &command{})
}
