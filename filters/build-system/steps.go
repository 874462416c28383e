package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/system"
	"phrasepipe/common/system/corrections"
	"phrasepipe/common/system/workshop"
)

type holdCommand struct {
	Work    string   `required:"" placeholder:"DIR" help:"Where its steps run."`
	System  string   `placeholder:"DIR" help:"Where it will publish a system."`
	Command []string `arg:"" sep:"none" help:"The recipe and its arguments, after --."`
}

func (c *holdCommand) Run() error {
	publisher := system.Publisher{Dir: c.System}
	// Checking first leaves no trace in a directory that is the user's own.
	if _, err := os.Stat(c.Work); err != nil && c.System != "" {
		if err := publisher.Check(); err != nil {
			return err
		}
	}
	lock, err := workshop.Take(c.Work, cmp.Or(c.System, c.Work))
	if err != nil {
		return err
	}
	if c.System != "" {
		if err := cmp.Or(publisher.Recover(), publisher.Check(), corrections.Check(c.System)); err != nil {
			return err
		}
	}
	status, stoppedBy, err := lock.Run(c.Command)
	if stoppedBy != nil { // dying of the signal tells the calling shell to stop too
		signal.Reset(stoppedBy)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(stoppedBy) == nil {
			time.Sleep(time.Second)
		}
		status = 1
	}
	if status != 0 {
		os.Exit(status) // the recipe has said why
	}
	return err
}

type workFlag struct {
	Work string `default:"." placeholder:"DIR" help:"Where the steps run (default: here)."`
}

type beginCommand struct {
	workFlag
	Label     string   `required:"" help:"The step's name."`
	Pipelines string   `required:"" placeholder:"DIR" help:"The directory of the scripts."`
	Input     []string `sep:"none" placeholder:"FILE" help:"A file that it reads."`
	Sibling   []string `sep:"none" placeholder:"DIR" help:"Another place where it may have run."`
	Command   []string `arg:"" sep:"none" help:"Its function and arguments, after --."`
}

func (c *beginCommand) Run(env *cli.Env) error {
	functions, err := io.ReadAll(os.Stdin)
	if err != nil {
		return err
	}
	signature, err := workshop.Step{Command: c.Command, Inputs: c.Input, Functions: string(functions), Pipelines: c.Pipelines}.Signature()
	if err != nil {
		return err
	}
	w, err := workshop.Open(c.Work)
	if err != nil {
		return err
	}
	done, err := w.Begin(c.Label, signature, c.Sibling)
	if !done && err == nil {
		_, err = fmt.Fprintln(env.Out, signature)
	}
	return err
}

type endCommand struct {
	workFlag
	Label     string `required:"" help:"The step's name."`
	Signature string `arg:"" help:"What begin printed."`
}

func (c *endCommand) Run() error {
	w, err := workshop.Open(c.Work)
	if err != nil {
		return err
	}
	return w.End(c.Label, c.Signature)
}

type clearCommand struct{ workFlag }

func (c *clearCommand) Run() error {
	w, err := workshop.Open(c.Work)
	if err != nil {
		return err
	}
	return w.Clear()
}

type configFilesCommand struct {
	Config string `arg:"" help:"The moses.ini."`
}

func (c *configFilesCommand) Run(env *cli.Env) error {
	config, err := mosesini.Load(c.Config)
	if err != nil {
		return err
	}
	names, err := system.ConfigFiles(config)
	for _, name := range names {
		_, _ = fmt.Fprintln(env.Out, config.Resolve(name))
	}
	return err
}

type publishCommand struct {
	Dir    string   `arg:"" help:"The system's directory."`
	Extras []string `arg:"" optional:"" sep:"none" help:"More files to keep with it, such as report.html."`
	From   string   `default:"." placeholder:"DIR" help:"Where its moses.ini and models are (default: here)."`
}

func (c *publishCommand) Run(env *cli.Env) error {
	manifest, err := system.ReadDraft(env.Stdin())
	if err != nil {
		return err
	}
	kept, err := corrections.Teacher{Threads: env.Threads, Warn: env.Warnf}.CarryOver(c.Dir, *manifest, c.From)
	if err != nil {
		return err
	}
	return system.Publisher{Dir: c.Dir, Corrections: kept}.Publish(*manifest, c.From, c.Extras)
}
