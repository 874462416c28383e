// Command pair-lines makes a stream of sentence pairs, and takes one apart.
package main

import (
	"path/filepath"

	"phrasepipe/common/format/pairfile"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Source string `arg:"" help:"The source text, or one file with both languages; - is standard input."`
	Target string `arg:"" optional:"" help:"The target text."`
	Split  bool   `help:"Go the other way: read pairs from standard input and write the two files."`
	Tabs   string `enum:"space,stop" default:"space" placeholder:"space|stop" help:"At a tab inside a line, put a space and say so (default), or stop."`

	SourceLang string `group:"One file" placeholder:"LANG" help:"The source language (default: the one that the file names as its source)."`
	TargetLang string `group:"One file" placeholder:"LANG" help:"The target language (default: the only other one)."`
	KeepCodes  bool   `group:"One file" help:"Keep the inline codes of TMX and XLIFF, such as placeholders and tags."`
	KeepFuzzy  bool   `group:"One file" help:"Keep translations that are marked as waiting for review."`
	Column     []int  `group:"One file" placeholder:"N,M" help:"The source and target columns of a table, from 1."`
	Header     string `group:"One file" enum:"yes,no," default:"" placeholder:"yes|no" help:"Whether a table's first row is a header (default: if it names languages, or a source and a target)."`
}

func (c *command) Run(env *cli.Env) error {
	switch {
	case c.Split && (c.Target == "" || filepath.Clean(c.Source) == filepath.Clean(c.Target)):
		return cli.Usagef("--split needs two different files to write")
	case c.Target != "" && (c.SourceLang+c.TargetLang+c.Header != "" || c.KeepCodes || c.KeepFuzzy || c.Column != nil):
		return cli.Usagef("--source-lang, --target-lang, --keep-codes, --keep-fuzzy, --column and --header apply only to one file with both languages")
	case c.Column != nil && (len(c.Column) != 2 || min(c.Column[0], c.Column[1]) < 1 || c.Column[0] == c.Column[1]):
		return cli.Usagef("--column takes two different numbers from 1, such as 2,3")
	case c.Source == "-" && c.Target == "-":
		return cli.Usagef("only one side can come from standard input")
	case c.Split:
		return c.split(env)
	}
	source, err := env.Open(c.Source)
	if err != nil {
		return err
	}
	defer source.Close()
	if c.Target == "" {
		return c.readBoth(env, source)
	}
	return c.pair(env, source)
}

func (c *command) pair(env *cli.Env, source *stream.Reader) error {
	target, err := env.Open(c.Target)
	if err != nil {
		return err
	}
	defer target.Close()
	pairer := pairfile.Pairer{StopAtTabs: c.Tabs == "stop"}
	if err = pairer.Pair(source, target, env.Out); err == nil && pairer.TabbedLines > 0 {
		env.Warnf("%s: replaced a tab with a space (lines with tabs: %d)", pairer.FirstTabbed, pairer.TabbedLines)
	}
	return err
}

func (c *command) readBoth(env *cli.Env, file *stream.Reader) error {
	notes, err := pairfile.Copy(file, env.Out, pairfile.Options{
		SourceLang: c.SourceLang, TargetLang: c.TargetLang, KeepCodes: c.KeepCodes, KeepFuzzy: c.KeepFuzzy,
		Columns: c.Column, Header: pairfile.Header(c.Header), Opener: env.Opener,
	})
	for _, note := range notes {
		env.Warnf("%s", note)
	}
	return err
}

func (c *command) split(env *cli.Env) error {
	return stream.WriteFile(c.Source, func(source *stream.Writer) error {
		return stream.WriteFile(c.Target, func(target *stream.Writer) error {
			return pairfile.Split(env.Stdin(), source, target)
		})
	})
}

func main() {
	cli.Main(cli.Program{
		Name:    "pair-lines",
		Summary: "Make source<TAB>target pairs of two parallel files, or of a TMX, XLIFF, PO, MO, CSV or TSV file.",
		Details: "Unlike paste, it stops if the files differ in length, and a tab inside a line cannot shift the columns. " +
			"The format of a single file is told by its content, and whatever is left out is counted on standard error.",
		Examples: []string{
			"pair-lines train.de train.en > train.tsv",
			"clean-pairs < pairs.tsv | pair-lines --split clean.de clean.en.gz",
			`echo '<tmx><body><tu><tuv xml:lang="de"><seg>Ja</seg></tuv><tuv xml:lang="en"><seg>Yes</seg></tuv></tu></body></tmx>' > memory.tmx`,
			"pair-lines memory.tmx --source-lang en --target-lang de",
			`printf 'id;en;de\n1;"Yes; please";Ja, bitte\n' | pair-lines - --source-lang de --target-lang en`,
		},
	}, &command{})
}
