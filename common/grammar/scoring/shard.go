package scoring

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/groupby"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Shard is one of several processes that share a pass. Between passes, each
// sends every other its share of the records, as a file in Dir.
type Shard struct {
	Index, Count int // Index is from 0
	Dir          string
}

func (s Shard) path(pass, from, to int) string {
	return filepath.Join(s.Dir, fmt.Sprintf("pass%d.%d-to-%d.lz4", pass, from, to))
}

// envelope starts each such file, with what the sender adds to the job's totals.
type envelope struct {
	Settings              uint64
	Grammar, Total, Rules uint64
	WithCount             [goodTuringLimit + 2]uint64
}

// ScorePass runs one shard of pass 1, 2 or 3, after all shards of the pass before.
// Only the first reads in, and only the last writes out. The shards' tables, in
// order, are the table that Score gives for all their input.
func (s Scorer) ScorePass(pass int, shard Shard, in func() *stream.Reader, out io.Writer) (unlisted int, err error) {
	j, finish := s.start()
	defer finish()
	if pass == 1 {
		if err := j.read(in(), j.byTarget); err != nil {
			return 0, err
		}
		return 0, j.send(j.byTarget, pass, shard)
	}
	if pass == 3 {
		if err := j.receive(j.bySource, pass-1, shard); err != nil {
			return 0, err
		}
		return j.writeTable(j.bySource, out)
	}
	if err := j.receive(j.byTarget, pass-1, shard); err != nil {
		return 0, err
	}
	if err := j.tally(j.byTarget, j.bySource); err != nil {
		return 0, err
	}
	if shard.Index > 0 {
		j.total = 0 // every shard knows the total by now, and one passes it on
	}
	return 0, j.send(j.bySource, pass, shard)
}

// settings is a hash of all that the layout of the records depends on.
func (j *job) settings(shards int) uint64 {
	const layoutVersion = 1
	hash := vocab.Hash(fmt.Append(nil, layoutVersion, shards, j.Smoothing, j.orientations, j.outcomes))
	for _, words := range []*vocab.Vocab{j.Lexicon.Source, j.Lexicon.Target} {
		for id := range vocab.ID(words.Len()) {
			hash = vocab.Mix(hash, vocab.Hash(words.Bytes(id)))
		}
	}
	return hash
}

func (j *job) send(records *groupby.Store, pass int, shard Shard) error {
	e := envelope{Settings: j.settings(shard.Count), Grammar: uint64(j.grammar), Total: uint64(j.total), Rules: uint64(j.census.rules)}
	for n, rules := range j.census.withCount {
		e.WithCount[n] = uint64(rules)
	}
	for to := range shard.Count {
		err := stream.WriteFile(shard.path(pass, shard.Index, to), func(out *stream.Writer) error {
			if err := binary.Write(out, binary.LittleEndian, e); err != nil {
				return err
			}
			return records.Export(to, shard.Count, out)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) receive(records *groupby.Store, pass int, shard Shard) error {
	settings, writer := j.settings(shard.Count), records.NewWriter()
	for from := range shard.Count {
		in, err := stream.Open(shard.path(pass, from, shard.Index))
		if err != nil {
			return err
		}
		err = j.receiveFile(bufio.NewReader(in.Raw()), settings, writer)
		if in.Close(); err != nil {
			return stream.At(in.Name(), 0, err)
		}
	}
	return nil
}

func (j *job) receiveFile(in *bufio.Reader, settings uint64, records *groupby.Writer) error {
	var e envelope
	if err := binary.Read(in, binary.LittleEndian, &e); err != nil || e.Settings != settings {
		return errors.New("not written by the pass before with this lexicon, flags and number of shards; run that pass again")
	}
	if j.grammar, j.total = max(j.grammar, rule.Grammar(e.Grammar)), j.total+count(e.Total); j.total > maxCount {
		return errTooMany
	}
	j.census.rules += int(e.Rules)
	for n, rules := range e.WithCount {
		j.census.withCount[n] += int(rules)
	}
	return records.Import(in)
}
