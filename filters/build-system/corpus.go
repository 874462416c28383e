package main

import (
	"fmt"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system/memory"
	"phrasepipe/common/system/prepare"
)

type surveyCommand struct {
	Dev  string `placeholder:"FILE" help:"The dev set's sources."`
	Test string `placeholder:"FILE" help:"The test set's sources."`
}

// Below these shares, a few stock phrases or loose translations explain what is seen.
const leastOverlap, leastDrift = 0.05, 0.01

func (c *surveyCommand) Run(env *cli.Env) error {
	sought, sets := map[string]bool{}, map[string][]string{}
	for name, path := range map[string]string{"dev": c.Dev, "test": c.Test} {
		if path == "" {
			continue
		}
		_, err := cli.Read(env, path, func(in *stream.Reader) (bool, error) {
			return true, in.Each(func(line []byte) error {
				if source := strings.TrimSpace(string(line)); source != "" {
					sought[source], sets[name] = true, append(sets[name], source)
				}
				return nil
			})
		})
		if err != nil {
			return err
		}
	}
	survey, err := prepare.TakeSurvey(env.Stdin(), sought)
	if err != nil {
		return err
	}
	for _, name := range []string{"dev", "test"} {
		seen := 0.0
		for _, source := range sets[name] {
			if survey.Seen[source] {
				seen++
			}
		}
		if share := seen / float64(len(sets[name])); share >= leastOverlap {
			env.Warnf("%.0f%% of the %s sentences are in the training corpus, so their BLEU will be too high; "+
				"clean-pairs --exclude FILE takes them out of it", 100*share, name)
		}
	}
	if survey.Drifted > leastDrift {
		env.Warnf("in about %.0f%% of the corpus, the two sides seem to have drifted apart by some lines; "+
			"align-sentences SOURCE TARGET pairs them again", 100*survey.Drifted)
	}
	if survey.LacksCapitals {
		_, err = fmt.Fprintln(env.Out, "always-capitalize yes")
	}
	return err
}

type faithfulCommand struct{}

func (faithfulCommand) Run(env *cli.Env) error {
	cli.CollectRarely()
	return stream.Expand(env.Stdin(), env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc {
		return func(dst, line []byte, _ int) ([]byte, error) {
			if rule, err := corpus.SplitPair(line); err != nil || !prepare.IsFaithful(rule.Source, rule.Target) {
				return dst, err
			}
			return append(append(dst, line...), '\n'), nil
		}
	})
}

type rememberCommand struct{}

func (rememberCommand) Run(env *cli.Env) error {
	known, err := memory.Learn(env.Stdin())
	if err != nil {
		return err
	}
	return known.Write(env.Out)
}
