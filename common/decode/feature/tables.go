package feature

import "phrasepipe/common/grammar/table"

// TranslationModel is a table of rules that the search applies.
type TranslationModel struct {
	*table.Table
	Path  string
	Index int16 // the Table of its rules
	// Limit is how many rules of a source side are tried, or 0 for all: the
	// observation pruning of NTT 2005.
	Limit int
	// Added says that its rules came after training.
	Added bool
}

func loadTranslationModel(args *arguments) (f *Feature, err error) {
	model := args.model
	model.Path, model.Limit = args.path(), args.count("table-limit", 20)
	args.text("cache-size", "") // these change no result
	args.text("in-memory", "")
	if err := args.check(); err != nil {
		return nil, err
	}
	if model.Table, err = args.openTable(model.Path); err != nil {
		return nil, err
	}
	sparseName := func(id uint32) string { return args.line.Name + "_" + model.SparseNames.String(id) }
	keys := make([]Key, model.SparseNames.Len())
	for id := range keys {
		keys[id] = KeyOf(sparseName(uint32(id)))
	}
	return &Feature{Size: int(model.Scores), attach: func(f *Feature, to *Scorers) {
		to.Ranking = append(to.Ranking, ruleFunc(func(rule *Rule, out *Values) {
			if rule.Table != model.Index {
				return
			}
			for i, score := range rule.Scores {
				out.Add(f.Offset+i, score)
			}
			for _, sparse := range rule.Sparse {
				key := keys[sparse.Name]
				if out.Score += float32(sparse.Value * to.Weights.Sparse(key)); out.Record != nil {
					out.Record.Sparse = append(out.Record.Sparse, SparseValue{key, sparseName(sparse.Name), sparse.Value})
				}
			}
		}))
	}}, nil
}
