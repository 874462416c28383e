// Command build-system does the bookkeeping of train, tune and the papers' recipes.
package main

import (
	"phrasepipe/common/sys/cli"
)

type command struct {
	Text           textCommand           `cmd:"" help:"Turn text into a system's tokens, or its tokens into text."`
	Pairs          pairsCommand          `cmd:"" help:"Turn a source and its translations, separated by tabs, into a system's tokens."`
	Lines          linesCommand          `cmd:"" help:"Print a file in UTF-8, with spaces for its tabs."`
	Survey         surveyCommand         `cmd:"" help:"Warn of faults in raw pairs, and print the settings that they call for."`
	Respell        respellCommand        `cmd:"" help:"Give the targets of tokenized pairs the spelling of another text, if they differ."`
	Relatives      relativesCommand      `cmd:"" help:"List the rare words of tokenized text that have a commoner form, with that form."`
	Transliterator transliteratorCommand `cmd:"" help:"Learn from aligned pairs how to spell unknown words. Prints nothing unless that beats copying them."`
	Faithful       faithfulCommand       `cmd:"" help:"Print the rules that keep placeholders and numbers."`
	Remember       rememberCommand       `cmd:"" help:"Store the translation of each source of raw pairs."`
	HoldOut        holdOutCommand        `cmd:"" help:"Print evenly spaced pairs whose sources come only once."`
	Without        withoutCommand        `cmd:"" help:"Print the pairs whose sources are not in a file."`
	Hold           holdCommand           `cmd:"" help:"Run a recipe as the only writer of a directory."`
	Begin          beginCommand          `cmd:"" help:"Print a step's signature, unless the step is done. Reads bash's declare -f."`
	End            endCommand            `cmd:"" help:"Move a step's files into place."`
	Clear          clearCommand          `cmd:"" help:"Remove the files that steps have made."`
	ConfigFiles    configFilesCommand    `cmd:"" help:"List the files that a moses.ini names."`
	Publish        publishCommand        `cmd:"" help:"Switch a directory to a new system, all or nothing. Reads its manifest."`
	Learn          learnCommand          `cmd:"" help:"Add translated sentences to a trained system, as pipelines/learn does."`
}

func main() {
	cli.Main(cli.Program{
		Name:    cli.CalledAs(), // a recipe starts it under its own name,
		Summary: "Do the bookkeeping of train, tune and the papers' recipes.",
		Details: "The recipes call it to lock a directory, to skip steps that are done, and to put a finished system " +
			"in place. By hand, its command text is the useful one: it shows text as a system's decoder sees it.",
		Examples: []string{
			"pipelines/train --source-lang de --target-lang en --train tiny --dev dev --out de-en --no-rerank",
			"build-system text de-en/settings < test.de | decode-kbest -f de-en/moses.ini | best | build-system text de-en/settings --undo",
		},
	}, &command{})
}
