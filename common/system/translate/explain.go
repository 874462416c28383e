package translate

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/system/prepare"
)

// explanation is a line of translate --explain.
type explanation struct {
	ID           int      `json:"id"`
	Source       string   `json:"source"`
	Translation  string   `json:"translation"`
	Alternatives []string `json:"alternatives"`
	// Links has each source word with the words that it became.
	Links   []link   `json:"links"`
	Unknown []string `json:"unknown"`
	Rules   []string `json:"rules"`
	// Guessed has the unknown words that were translated as known ones.
	Guessed map[string]string `json:"guessed,omitempty"`
	Reused  []string          `json:"reused,omitempty"`
}

type link struct {
	Source string   `json:"source"`
	Target []string `json:"target"`
}

const mostAlternatives = 5

func (w *worker) appendExplanation(dst []byte, s *Segment) ([]byte, error) {
	e := explanation{ID: s.Index, Source: s.Raw, Translation: s.Output(), Alternatives: []string{}, Links: []link{}, Unknown: []string{}, Rules: []string{}}
	e.Guessed = map[string]string{}
	others := make([][]string, len(s.Parts))
	for i, part := range s.Parts {
		if part.Reused {
			e.Reused = append(e.Reused, part.Raw)
		}
		if part.List == nil {
			continue
		}
		err := e.describe(part)
		if err == nil {
			others[i], err = w.alternatives(part)
		}
		if err != nil {
			return dst, err
		}
	}
	// Each alternative changes one sentence, and the sentences take turns.
	for rank := range mostAlternatives {
		for i, part := range s.Parts {
			if rank < len(others[i]) && len(e.Alternatives) < mostAlternatives {
				chosen := part.Output
				part.Output = others[i][rank]
				e.Alternatives, part.Output = append(e.Alternatives, s.Output()), chosen
			}
		}
	}
	line := bytes.NewBuffer(dst)
	encoder := json.NewEncoder(line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(e)
	return line.Bytes(), err
}

func (e *explanation) describe(p *Part) error {
	hyp := &p.List.Hyps[p.Chosen]
	words, first := strings.Split(hyp.Text, " "), len(e.Links)
	for _, token := range p.Sentence.Tokens {
		if token.Guessed {
			e.Guessed[token.Text] = token.Word
		}
		if token.Protected {
			e.Links = append(e.Links, link{token.Text, []string{token.Text}})
		} else {
			e.Links = append(e.Links, link{token.Text, []string{}})
		}
	}
	for _, l := range linksOf(hyp) {
		if word := prepare.Spell(words[l.Target]); !p.Sentence.Tokens[l.Source].Protected && !slices.Contains(prepare.StandIns, word) {
			from := &e.Links[first+int(l.Source)]
			from.Target = append(from.Target, word)
		}
	}
	for _, i := range p.unknown(hyp) {
		e.Unknown = append(e.Unknown, p.Sentence.Tokens[i].Text)
	}
	var rules []string
	field, ok := hyp.Extra.Get(decoder.RulesField)
	if !ok {
		return nil
	}
	err := json.Unmarshal([]byte(field), &rules)
	e.Rules = append(e.Rules, rules...)
	return err
}

// alternatives are a part's next best translations that differ as text.
func (w *worker) alternatives(p *Part) (texts []string, err error) {
	list := p.List
	if w.reranker == nil {
		if list, err = w.listDecoder().TranslateWords(0, p.Sentence.Words(), p.constraints()); err != nil {
			return nil, err
		}
	}
	for i := 0; i < len(list.Hyps) && len(texts) < mostAlternatives; i++ {
		if text, ok := w.restore(p, &list.Hyps[i]); ok && text != p.Output && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts, nil
}
