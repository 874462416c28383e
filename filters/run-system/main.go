// Command run-system translates text with a trained system.
package main

import (
	"os"
	"path/filepath"

	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
	"phrasepipe/common/system/translate"
)

type command struct {
	Dir      string `arg:"" name:"dir" help:"The directory that train made."`
	NoRerank bool   `help:"Give the decoder's best translation, which is faster."`
	Dialogue string `placeholder:"FILE" help:"The dialogue of each line, for a system that uses context."`
}

func (c *command) Run(env *cli.Env) (err error) {
	cli.CollectRarely()
	translator, err := translate.Open(c.Dir, translate.Options{NoRerank: c.NoRerank, Threads: env.Threads})
	if err != nil {
		return err
	}
	if translator.EditedConfig {
		env.Warnf("%s has been changed since training; using it as it is now", translator.Path(system.ConfigName))
	}
	var dialogues *stream.Reader
	switch {
	case c.Dialogue == "":
	case c.Dialogue == "-":
		return cli.Usagef("standard input holds the text; give --dialogue a file")
	case !translator.UsesDialogues():
		env.Warnf("--dialogue has no effect, since only a reranker that was trained on dialogues uses context")
	default:
		if dialogues, err = env.Open(c.Dialogue); err != nil {
			return err
		}
	}
	return translator.Lines(env.Stdin(), dialogues, env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    filepath.Base(os.Args[0]), // pipelines/translate starts it under its own name,
		Summary: "Translate standard input with a system from train, one line out for each line in.",
		Details: "It takes and gives ordinary sentences, unless the system was trained with --tokenized. " +
			"pipelines/translate and run-system are the same program.",
		Examples: []string{
			"pipelines/train --source-lang de --target-lang en --train tiny --dev dev --out de-en --no-rerank",
			"echo 'Wo ist der Bahnhof?' | pipelines/translate de-en",
		},
	}, &command{})
}
