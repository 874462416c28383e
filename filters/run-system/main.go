// Command run-system translates text with a trained system.
package main

import (
	"fmt"
	"slices"

	"phrasepipe/common/format/gettext"
	"phrasepipe/common/format/inplace"
	"phrasepipe/common/format/xliff"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
	"phrasepipe/common/system/translate"
)

type command struct {
	Dir         string   `arg:"" name:"dir" help:"The directory that train made."`
	Format      string   `enum:"text,po,xliff" default:"text" placeholder:"text|po|xliff" help:"Translate lines of text (default), or fill in the untranslated entries of a PO or XLIFF file."`
	Glossary    []string `sep:"none" placeholder:"FILE" help:"Translate these terms as the file says: source<TAB>target lines, or any file that pair-lines reads. Repeatable."`
	Protected   []string `sep:"none" placeholder:"FILE" help:"Leave untranslated what these Perl regular expressions match, one a line. Repeatable."`
	Reuse       bool     `help:"Give a sentence of the training corpus the translation that it has there."`
	Explain     bool     `help:"Write a JSON line for each line: its translation, alternatives, word links, unknown words and rules."`
	MarkUnknown bool     `help:"Put * before each word that was copied because the system does not know it."`
	cli.ColumnFlag
	NoRerank bool   `help:"Give the decoder's best translation, which is faster."`
	Dialogue string `placeholder:"FILE" help:"The dialogue of each line, for a system that uses context."`
}

func (c *command) Run(env *cli.Env) error {
	switch {
	case c.Format != "text" && (c.Explain || c.Dialogue != "" || len(c.Column) > 0):
		return cli.Usagef("--explain, --dialogue and --column are for lines of text, not --format %s", c.Format)
	case slices.Contains(slices.Concat(c.Glossary, c.Protected, []string{c.Dialogue}), "-"):
		return cli.Usagef("standard input holds the text; name the other files")
	}
	if err := c.Need(1); err != nil {
		return err
	}
	cli.CollectRarely()
	translator, err := c.open(env)
	if err != nil {
		return err
	}
	if c.Format != "text" {
		return c.fill(env, translator)
	}
	var dialogues *stream.Reader
	if c.Dialogue != "" && !translator.UsesDialogues() {
		env.Warnf("--dialogue has no effect, since only a reranker that was trained on dialogues uses context")
	} else if c.Dialogue != "" {
		if dialogues, err = env.Open(c.Dialogue); err != nil {
			return err
		}
	}
	return translator.Lines(env.Stdin(), dialogues, c.Column, env.Out)
}

func (c *command) open(env *cli.Env) (*translate.Translator, error) {
	translator, err := translate.Open(c.Dir, translate.Options{
		NoRerank: c.NoRerank, Reuse: c.Reuse, Explain: c.Explain, MarkUnknown: c.MarkUnknown,
		Protected: c.Protected, XML: c.Format == "xliff", Threads: env.Threads,
	})
	if err != nil {
		return nil, err
	}
	if translator.Text.Tokens != system.Reversible && (c.Format != "text" || len(c.Protected) > 0) {
		return nil, fmt.Errorf("%s cannot keep placeholders and tags whole, as --format and --protected need; "+
			"train a system on raw text, with its default --tokens reversible", c.Dir)
	}
	if translator.EditedConfig {
		env.Warnf("%s has been changed since training; using it as it is now", translator.Path(system.ConfigName))
	}
	if translator.EditedCorrections {
		env.Warnf("%s has been changed; its sentences are used as they are now, but run learn to update their words and phrases", translator.Path(system.CorrectionsName))
	}
	for _, path := range c.Glossary {
		notes, err := cli.Read(env, path, func(in *stream.Reader) ([]string, error) { return translator.AddGlossary(in, env.Opener) })
		if err != nil {
			return nil, err
		}
		for _, note := range notes {
			env.Warnf("%s", note)
		}
	}
	return translator, nil
}

func (c *command) fill(env *cli.Env, translator *translate.Translator) error {
	fill := gettext.Fill
	if c.Format == "xliff" {
		fill = xliff.Fill
	}
	env.Out.Verbatim()
	report, err := fill(env.Stdin(), env.Out, inplace.Options{TargetLang: translator.Text.TargetLang, Opener: env.Opener}, translator.Messages)
	for _, left := range report.Left {
		env.Warnf("%s", left)
	}
	return err
}

func main() {
	cli.Main(cli.Program{
		Name:    cli.CalledAs(), // pipelines/translate starts it under its own name,
		Summary: "Translate standard input with a system from train, one line out for each line in.",
		Details: "It takes and gives ordinary sentences, unless the system was trained with --tokenized. " +
			"Placeholders, tags, addresses, paths, options and edge spaces come out as they went in. " +
			"pipelines/translate and run-system are the same program.",
		Examples: []string{
			"pipelines/train --source-lang de --target-lang en --train tiny --dev dev --out de-en --no-rerank",
			"echo 'Wo ist der Bahnhof?' | pipelines/translate de-en",
			`printf 'Bahnhof\trailway station\n' > terms.tsv`,
			"echo 'Wo ist der <b>Bahnhof</b>, %s?' | pipelines/translate de-en --glossary terms.tsv",
		},
	}, &command{})
}
