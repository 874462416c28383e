// Command mbr reorders k-best lists by minimum Bayes risk.
package main

import (
	"cmp"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/mbr"
	"phrasepipe/common/sys/cli"
	"phrasepipe/common/sys/stream"
)

type command struct {
	Apply apply `cmd:"" default:"withargs" help:"Reorder lists (the default)."`
	Train train `cmd:"" help:"Choose the scale, and the systems' weights, on a development set."`
}

type shared struct {
	Lists []string `arg:"" optional:"" default:"-" help:"A file of k-best lists from each system (default: standard input)."`
	Gain  mbr.Gain `default:"" enum:",bleu,chrf" placeholder:"NAME" help:"Similarity between hypotheses: bleu (default) or chrf."`
	Exact bool     `help:"Compare every pair of hypotheses, in quadratic time, instead of using expected n-gram counts."`
}

func (s shared) settings() mbr.Settings {
	return mbr.Settings{Gain: cmp.Or(s.Gain, mbr.BLEU), Exact: s.Exact, KeepOrder: -1, Systems: make([]mbr.System, len(s.Lists))}
}

// open leaves the files to be closed at exit.
func (s shared) open(env *cli.Env) ([]*stream.Reader, error) {
	var inputs []*stream.Reader
	sawStdin := false
	for _, path := range s.Lists {
		if path == "-" && sawStdin {
			return nil, cli.Usagef("standard input can hold only one system's lists")
		}
		in, err := env.Open(path)
		if err != nil {
			return nil, err
		}
		inputs, sawStdin = append(inputs, in), sawStdin || path == "-"
	}
	return inputs, nil
}

type apply struct {
	shared
	Model  string       `placeholder:"FILE" help:"Settings from mbr train."`
	Scale  []float64    `placeholder:"X" help:"Probabilities are exp(X × score); one X, or one for each system. By default X is fitted to each list's spread of scores."`
	Weight []float64    `placeholder:"X" help:"Each system's share of the probability (default: equal)."`
	Format kbest.Format `default:"json" enum:"json,moses" placeholder:"json|moses" help:"What to write (default json)."`
}

func (a *apply) settings() (mbr.Settings, error) {
	if a.Model != "" {
		if a.Gain != "" || a.Exact || len(a.Scale)+len(a.Weight) > 0 {
			return mbr.Settings{}, cli.Usagef("--model holds the gain, scales and weights; leave out the flags that set them")
		}
		settings, err := mbr.Load(a.Model)
		if err == nil && len(settings.Systems) != len(a.Lists) {
			err = cli.Usagef("%s was trained on the lists of %d systems, but %d are given", a.Model, len(settings.Systems), len(a.Lists))
		}
		return settings, err
	}
	settings := a.shared.settings()
	if n := len(a.Lists); len(a.Scale) > 1 && len(a.Scale) != n || len(a.Weight) > 0 && len(a.Weight) != n {
		return settings, cli.Usagef("--scale and --weight need one value for each of the %d systems", n)
	}
	for i := range settings.Systems {
		system := mbr.System{Weight: 1}
		if len(a.Scale) > 0 {
			system.Scale = a.Scale[i%len(a.Scale)]
		}
		if len(a.Weight) > 0 {
			system.Weight = a.Weight[i]
		}
		if !system.Valid() || len(a.Scale) > 0 && system.Scale == 0 {
			return settings, cli.Usagef("--scale and --weight must be above 0 and at most %g", mbr.MaxSetting)
		}
		settings.Systems[i] = system
	}
	return settings, nil
}

func (a *apply) Run(env *cli.Env) error {
	settings, err := a.settings()
	if err != nil {
		return err
	}
	inputs, err := a.open(env)
	if err != nil {
		return err
	}
	cli.CollectRarely()
	return stream.MapRecords(kbest.Zip(inputs), env.Out, env.Threads, func() stream.RecordFunc[[]kbest.Record] {
		var parser kbest.Parser
		decoder := mbr.NewDecoder(settings)
		return func(dst []byte, records []kbest.Record) ([]byte, error) {
			lists, err := parser.ParseAll(records)
			if err != nil {
				return dst, err
			}
			return a.Format.Append(dst, decoder.Rerank(lists)), nil
		}
	})
}

type train struct {
	shared
	Reference []string     `short:"r" required:"" sep:"none" placeholder:"FILE" help:"References, one a line. Repeat the flag for more alternatives."`
	Scoring   metric.Flags `embed:"" group:"Metric"`
}

func (t *train) Run(env *cli.Env) error {
	m, err := t.Scoring.New()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	for _, warning := range t.Scoring.Unused([]metric.Reportable{m}) {
		env.Warnf("%s", warning)
	}
	references, err := metric.ReadReferences(env.Open, t.Reference)
	if err != nil {
		return err
	}
	inputs, err := t.open(env)
	if err != nil {
		return err
	}
	sentences, references, err := mbr.ReadSentences(inputs, references, t.Reference[0], func(warning string) { env.Warnf("%s", warning) })
	if err != nil {
		return err
	}
	trained, err := mbr.Train(t.settings(), sentences, m, references, env.Threads)
	if err != nil {
		return err
	}
	if trained.KeepOrder >= 0 {
		env.Warnf("no scale reliably beats the order of %s (%s %.2f against %.2f), so the model keeps that order",
			inputs[trained.KeepOrder].Name(), m.Name(), trained.After, trained.Before)
	}
	return trained.Write(env.Out)
}

func main() {
	cli.Main(cli.Program{
		Name:    "mbr",
		Summary: "Reorder k-best lists by minimum Bayes risk, or combine several systems' lists.",
		Details: `The best hypothesis is the one most like the others, each counting as much as it
is probable. Its expected gain becomes its score; the old one is kept as
"model_score". Repeated texts are merged. For the flags, see mbr apply --help.`,
		Examples: []string{
			"mbr < test.kbest | best",
			"mbr train -r dev.tok.en < dev.kbest > mbr.bin",
			"mbr --model mbr.bin < test.kbest | best",
			"mbr --gain chrf --weight 2,1 test.kbest <(convert-kbest -k 5 < test.kbest) | best",
		},
	}, &command{})
}
