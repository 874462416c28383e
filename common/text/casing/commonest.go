package casing

// Commonest gives the form that a word usually has in mid-sentence, if the model knows
// the word in any case. The result must not be changed.
func (m *Model) Commonest(word []byte) (form []byte, known bool) {
	id, known := m.words.Find(m.rules.AppendLower(nil, word))
	if !known {
		return word, false
	}
	return m.forms.Bytes(m.best[id]), true
}
