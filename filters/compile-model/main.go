// Command compile-model makes tables and language models start at once.
package main

import (
	"runtime/debug"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

type command struct {
	File    string `arg:"" optional:"" default:"-" help:"A rule, phrase or reordering table, or an ARPA file (default: standard input)."`
	Config  string `short:"f" and:"all" placeholder:"moses.ini" help:"Compile every file that this configuration names."`
	Dir     string `and:"all" placeholder:"DIR" help:"With -f: where to put them, and a moses.ini that uses them."`
	TempDir string `placeholder:"DIR" help:"Where the rules of a large table wait (default: $$TMPDIR or /tmp)."`
	Compact bool   `help:"Round the scores and pack them: a table takes about a ninth of the space, and a language model a fifth."`
	List    bool   `help:"Print a compiled table as text."`
	ngram.Repairs

	NewConfig       bool     `group:"A starting configuration" help:"Print a moses.ini for the files below, with starting weights."`
	Table           []string `group:"A starting configuration" sep:"none" placeholder:"FILE" help:"A rule or phrase table; may be repeated."`
	LM              []string `group:"A starting configuration" name:"lm" sep:"none" placeholder:"FILE" help:"A language model; may be repeated."`
	ReorderingTable string   `group:"A starting configuration" placeholder:"FILE" help:"A reordering table."`
	Reordering      string   `group:"A starting configuration" placeholder:"TYPE" help:"Its type, as given to score-rules (default msd-bidirectional-fe)."`
	Search          string   `group:"A starting configuration" enum:",stack,cube,chart,left-to-right" default:"" placeholder:"NAME" help:"stack, cube, chart or left-to-right (default: the one that fits the rules)."`
}

func (c *command) check() error {
	switch {
	case !c.NewConfig && (len(c.Table)+len(c.LM) > 0 || c.ReorderingTable+c.Reordering+c.Search != ""):
		return cli.Usagef("--table, --lm, --reordering-table, --reordering and --search go with --new-config")
	case c.NewConfig && (len(c.Table) == 0 || c.File != "-" || c.Config != "" || c.List):
		return cli.Usagef("--new-config needs --table FILE, and takes no other file, -f or --list")
	case c.Reordering != "" && c.ReorderingTable == "":
		return cli.Usagef("--reordering needs --reordering-table FILE")
	case c.Compact && (c.List || c.NewConfig):
		return cli.Usagef("--compact does not go with --list or --new-config")
	case c.List && c.Config != "":
		return cli.Usagef("--list takes one table, not -f")
	}
	return nil
}

func (c *command) Run(env *cli.Env) error {
	if err := c.check(); err != nil {
		return err
	}
	debug.SetGCPercent(25) // the heap is a few huge arrays without pointers, so collecting costs little
	if c.NewConfig {
		config, err := decoder.Starter{
			Tables: c.Table, LanguageModels: c.LM, ReorderingTable: c.ReorderingTable, Reordering: c.Reordering, Search: c.Search, Threads: env.Threads,
		}.Config()
		if err != nil {
			return cli.AsUsage(err)
		}
		return config.Write(env.Out)
	}
	compiler := decoder.Compiler{Threads: env.Threads, Spill: spill.Dir(c.TempDir), Repairs: c.Repairs, Compact: c.Compact, Warn: env.Warnf}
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
	if c.List {
		return compiler.List(in, env.Out)
	}
	return compiler.Compile(in, env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "compile-model",
		Summary: "Compile a table or a language model into a file that is memory-mapped, not loaded.",
		Details: "Tables may be ours or Moses's. A compiled file goes wherever its text form did: in moses.ini, or to score-lm. " +
			"Processes that use the same file share its memory.\n\n" +
			"--list turns a compiled table back into text. --new-config writes a moses.ini that fits the tables and models given, ready for decode-kbest and tune-weights.",
		Examples: []string{
			"compile-model < rules.tsv > rules.bin",
			"compile-model rules.tsv | compile-model --list | head -n 3",
			"compile-model --new-config --table rules.tsv --lm lm.arpa > start.ini",
			"compile-model lm.arpa > lm.bin",
			"compile-model --compact lm.arpa > small.bin",
			"compile-model -f moses.ini --dir compiled && decode-kbest -f compiled/moses.ini < test.tok.de | best",
		},
	}, &command{})
}
