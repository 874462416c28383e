// Package system is a trained translation system as it lies on disk: a directory
// with the decoder's moses.ini, its models, and a manifest that says how to use
// them. The manifest is data. It names only files inside the directory, and
// nothing that it says makes a program write.
//
// The packages below this one build a system (workshop, holdout), turn text into
// its tokens and back (prepare), translate with it (translate), and teach it new
// sentences (corrections).
package system

import "phrasepipe/common/learn/featurize"

// Format is the version of the directories that this release writes.
const Format = 2

// The files that have the same name in every system.
const (
	ManifestName  = "settings"
	ConfigName    = "moses.ini"
	ReportName    = "report.html"
	RerankerName  = "reranker"
	SplitterName  = "splitter.bin"
	SourceCasings = "truecaser.source"
	TargetCasings = "truecaser.target"
	SourceSigns   = "signs.source"
	TargetSigns   = "signs.target"
	// CorrectionsName has the pairs that learn was given. It is the user's data: they
	// may edit it, and it is never removed. LearntName has the rules made from it.
	CorrectionsName = "corrections.tsv"
	LearntName      = "corrections.bin"
)

// Manifest describes a system.
type Manifest struct {
	Format  int
	Text    Text
	Decoder Decoder
	// Rerank says that the decoder's lists of ListSize go through Featurizers and
	// the reranker. With Dialogues, they also get the sentence before as context.
	Rerank      bool
	ListSize    int
	Featurizers featurize.Models
	Dialogues   bool
	// Memory names the file of the corpus's own translations, if there is one.
	Memory string
	// Corrected says that the system has CorrectionsName and LearntName.
	Corrected bool
	// Files is every file that belongs to the system. Format 1 lists only its corrections.
	Files []File
}

// Text is how the system sees sentences.
type Text struct {
	SourceLang, TargetLang string
	Tokens                 Tokens
	Case                   Case
	SourceForm             SourceForm
	// Protected names a file of the user's patterns for what must not be translated.
	Protected string
	// Vocabulary names a list of the source's words, for finding relatives of unknown ones.
	Vocabulary string
	// Relatives names a list of rare source words, each with the word that it is taken for.
	Relatives string
	// Transliterator names a model for unknown words that have no relative.
	Transliterator string
	// AlwaysCapitalize is for a source that has no capitals to go by, such as speech.
	AlwaysCapitalize bool
}

// Tokens is the way that sentences are cut up.
type Tokens string

// The ways.
const (
	AsGiven     Tokens = "tokenized"
	MosesTokens Tokens = "raw"
	// Reversible also splits sentences, and keeps placeholders, tags and case.
	Reversible Tokens = "reversible"
)

// Case is what becomes of capitals.
type Case string

// The treatments of case.
const (
	KeepCase  Case = "keep"
	LowerCase Case = "lower"
	TrueCase  Case = "true"
)

// SourceForm is a last change to the source's tokens.
type SourceForm string

// The forms.
const (
	Words        SourceForm = "words"
	Compounds    SourceForm = "compounds"
	Morphs       SourceForm = "morphs"
	Unpunctuated SourceForm = "unpunctuated"
)

// Decoder is what the system asks of the decoder beyond its moses.ini.
type Decoder struct {
	MBR, Rules, Repeats bool
	// Guide names an attention model, which adds its own choices to the reranker's lists.
	Guide string
	// Changes replace sections of moses.ini; each is SECTION=VALUE.
	Changes []string
}

// Models lists the files that the treatment of text needs.
func (t Text) Models() (names []string) {
	names = []string{t.Vocabulary, t.Relatives, t.Transliterator}
	if t.Tokens == Reversible {
		names = append(names, SourceSigns, TargetSigns, t.Protected)
	}
	if t.Case == TrueCase || t.Tokens == Reversible {
		names = append(names, SourceCasings, TargetCasings)
	}
	if t.SourceForm == Compounds || t.SourceForm == Morphs {
		names = append(names, SplitterName)
	}
	return names
}
