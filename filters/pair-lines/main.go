// Command pair-lines makes a stream of sentence pairs, and takes one apart.
package main

import (
	"path/filepath"

	"phrasepipe/common/format/pairfile"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Source     string `arg:"" help:"The source text, or a TMX file; - is standard input."`
	Target     string `arg:"" optional:"" help:"The target text."`
	Split      bool   `help:"Go the other way: read pairs from standard input and write the two files."`
	Tabs       string `enum:"space,stop" default:"space" placeholder:"space|stop" help:"At a tab inside a line, put a space and say so (default), or stop."`
	SourceLang string `placeholder:"LANG" help:"Source language in a TMX file (default: its header's)."`
	TargetLang string `placeholder:"LANG" help:"Target language in a TMX file (default: the only other one)."`
}

func (c *command) Run(env *cli.Env) error {
	switch {
	case c.Split && (c.Target == "" || filepath.Clean(c.Source) == filepath.Clean(c.Target)):
		return cli.Usagef("--split needs two different files to write")
	case c.Target != "" && c.SourceLang+c.TargetLang != "":
		return cli.Usagef("--source-lang and --target-lang apply only to a TMX file")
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
		return c.readTMX(env, source)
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

func (c *command) readTMX(env *cli.Env, file *stream.Reader) error {
	tmx := pairfile.TMX{SourceLanguage: c.SourceLang, TargetLanguage: c.TargetLang}
	err := tmx.Pair(file, env.Opener, env.Out)
	if err == nil && tmx.Skipped > 0 {
		env.Warnf("units skipped for lacking %s or %s: %d", tmx.SourceLanguage, tmx.TargetLanguage, tmx.Skipped)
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
		Summary: "Join two parallel files, or read a TMX file, into source<TAB>target pairs.",
		Details: "Unlike paste, it stops if the files differ in length, and a tab inside a line cannot shift the columns.",
		Examples: []string{
			"pair-lines train.de train.en > train.tsv",
			"clean-pairs < pairs.tsv | pair-lines --split clean.de clean.en.gz",
			`echo '<tmx><body><tu><tuv xml:lang="de"><seg>Ja</seg></tuv><tuv xml:lang="en"><seg>Yes</seg></tuv></tu></body></tmx>' > memory.tmx`,
			"pair-lines memory.tmx --source-lang en --target-lang de",
		},
	}, &command{})
}
