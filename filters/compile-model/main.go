// Command compile-model makes tables and language models start at once.
package main

import (
	"runtime/debug"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

type command struct {
	File    string `arg:"" optional:"" default:"-" help:"A rule, phrase or reordering table, or an ARPA file (default: standard input)."`
	Config  string `short:"f" and:"all" placeholder:"moses.ini" help:"Compile every file that this configuration names."`
	Dir     string `and:"all" placeholder:"DIR" help:"With -f: where to put them, and a moses.ini that uses them."`
	TempDir string `placeholder:"DIR" help:"Where the rules of a large table wait (default: $$TMPDIR or /tmp)."`
}

func (c *command) Run(env *cli.Env) error {
	debug.SetGCPercent(25) // the heap is a few huge arrays without pointers, so collecting costs little
	compiler := decoder.Compiler{Threads: env.Threads, Spill: spill.Dir(c.TempDir)}
	if c.Config != "" {
		config, err := mosesini.Load(c.Config)
		if err != nil {
			return err
		}
		return compiler.CompileAll(config, c.Dir)
	}
	in, err := stream.Open(c.File)
	if err != nil {
		return err
	}
	return compiler.Compile(in, env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "compile-model",
		Summary: "Compile a table or a language model into a file that is memory-mapped, not loaded.",
		Details: "Tables may be ours or Moses's. A compiled file goes wherever its text form did: in moses.ini, or to score-lm. " +
			"Processes that use the same file share its memory.",
		Examples: []string{
			"compile-model < rules.tsv > rules.bin",
			"compile-model lm.arpa > lm.bin",
			"compile-model -f moses.ini --dir compiled && decode-kbest -f compiled/moses.ini < test.tok.de | best",
		},
	}, &command{})
}
