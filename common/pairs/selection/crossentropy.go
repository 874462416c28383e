package selection

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"strconv"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/lm/estimate"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// EntropyOptions control CrossEntropyDifference.
type EntropyOptions struct {
	Order   int // of the language models
	Seed    uint64
	Spill   spill.Dir
	Threads int
}

// EmptyScore is the score of a line without words: worse than that of any text.
const EmptyScore = 1000

// CrossEntropyDifference scores each line by its bits per word under a language
// model of the task, less those under a model of the corpus at large. With a
// task for each side, the two differences add up (Axelrod, He and Gao 2011).
func CrossEntropyDifference(lines *spill.Lines, tasks []Task, options EntropyOptions) (Scores, error) {
	scores := make(Scores, lines.Len())
	if lines.Len() == 0 {
		return scores, nil
	}
	for _, task := range tasks {
		c, err := newContrast(lines, task, options)
		if err != nil {
			return nil, err
		}
		err = lines.Expand(io.Discard, options.Threads, func() stream.LineFunc {
			var words []vocab.ID
			return func(dst, line []byte, index int) ([]byte, error) {
				words = c.appendWords(words[:0], task.Side(line))
				scores[index] += c.difference(words, index)
				return dst, nil
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return scores, nil
}

// contrast is a model of the task and two of the corpus. They have the same words
// and about as much training text, which makes their entropies comparable.
type contrast struct {
	words vocab.Vocab // those that the task has at least twice; ID 0 is any other
	task  languageModel
	// general[0] scores every line but those that it was trained on, which it would
	// find too likely. They are in sampled, and go to general[1].
	general [2]languageModel
	sampled map[int]bool
}

func newContrast(lines *spill.Lines, task Task, options EntropyOptions) (*contrast, error) {
	c := &contrast{sampled: map[int]bool{}}
	c.chooseWords(task.Sentences)
	samples, err := c.sample(lines, task, options.Seed)
	if err != nil {
		return nil, err
	}
	if c.task, err = c.train(task.Sentences, options); err != nil {
		return nil, err
	}
	for i, sample := range samples {
		if c.general[i], err = c.train(sample, options); err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *contrast) chooseWords(sentences [][]byte) {
	c.words.Add(nil)
	var seen vocab.Vocab
	for _, sentence := range sentences {
		for token, rest := corpus.NextToken(sentence); len(token) > 0; token, rest = corpus.NextToken(rest) {
			if known := seen.Len(); int(seen.Add(token)) < known {
				c.words.Add(token)
			}
		}
	}
}

func (c *contrast) appendWords(dst []vocab.ID, sentence []byte) []vocab.ID {
	for token, rest := corpus.NextToken(sentence); len(token) > 0; token, rest = corpus.NextToken(rest) {
		id, _ := c.words.Find(token)
		dst = append(dst, id)
	}
	return dst
}

// sample draws two separate sets of lines, each as many as the task has, or half
// of a corpus that is too small for that.
func (c *contrast) sample(lines *spill.Lines, task Task, seed uint64) (samples [2][][]byte, err error) {
	random := rand.New(rand.NewPCG(seed, 0))
	wanted := min(2*len(task.Sentences), lines.Len())
	err = lines.Each(func(line []byte, index int) error {
		if random.IntN(lines.Len()-index) < wanted {
			wanted--
			samples[wanted%2] = append(samples[wanted%2], bytes.Clone(task.Side(line)))
			if wanted%2 == 0 {
				c.sampled[index] = true
			}
		}
		return nil
	})
	return samples, err
}

func (c *contrast) difference(words []vocab.ID, index int) float32 {
	if len(words) == 0 {
		return EmptyScore
	}
	general := c.general[0]
	if c.sampled[index] {
		general = c.general[1]
	}
	return float32(c.task.entropy(words) - general.entropy(words))
}

// languageModel is trained on the IDs of words, written as numbers, so that no
// spelling needs an escape and a line's words are looked up once for all models.
type languageModel struct {
	*ngram.Model
	words []ngram.Word // by ID
}

func (c *contrast) train(sentences [][]byte, options EntropyOptions) (m languageModel, err error) {
	var names vocab.Vocab
	for id := range c.words.Len() {
		names.AddString(strconv.Itoa(id))
	}
	var text, arpa bytes.Buffer
	var words []vocab.ID
	for _, sentence := range sentences {
		words = c.appendWords(words[:0], sentence)
		for _, id := range words {
			text.Write(names.Bytes(id))
			text.WriteByte(' ')
		}
		text.WriteByte('\n')
	}
	if len(sentences) == 0 {
		text.WriteByte('\n')
	}
	in := stream.Opener{}.NewReader("sample", &text)
	in.MaxLine = stream.MaxKBestLine // a number may be longer than its word
	_, err = estimate.Train(in, &arpa, estimate.Options{
		Order: options.Order, Vocabulary: &names, MapUnknown: true, Fallback: estimate.Discounts{0.5, 1, 1.5},
		Memory: 512 << 20, Spill: options.Spill, Threads: options.Threads,
	})
	if err != nil {
		return m, err
	}
	if m.Model, err = ngram.Load(stream.Opener{}.NewReader("language model", &arpa), options.Threads); err != nil {
		return m, err
	}
	for id := range names.Len() {
		m.words = append(m.words, m.Word(names.Bytes(vocab.ID(id))))
	}
	return m, nil
}

// entropy is in bits per word, the end of the sentence counting as a word.
func (m languageModel) entropy(sentence []vocab.ID) float64 {
	var total float64
	state := m.BeginState()
	for _, id := range sentence {
		log10, next := m.Score(state, m.words[id])
		total, state = total+float64(log10), next
	}
	end, _ := m.Score(state, m.EndOfSentence())
	return -(total + float64(end)) * math.Ln10 / math.Ln2 / float64(len(sentence)+1)
}
