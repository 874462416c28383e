package hmm

// The model's constants. One set serves every language and corpus size. A saved
// model gives its links only with the constants that trained it, so a change
// here needs a new Format version.
const (
	// The letters that each view keeps.
	longPrefixLetters  = 5
	shortPrefixLetters = 3
	suffixLetters      = 2

	// The concentration of each view's Dirichlet prior: the number of links that
	// a word needs to outweigh the coarser views.
	wordStrength        = 3
	longPrefixStrength  = 3
	shortPrefixStrength = 5
	suffixStrength      = 10
	// A count c is shrunk to c²/(c+sparsity), which starves stray links.
	sparsity = 0.5
	// Spellings with a Dice coefficient up to this are alike by chance.
	chanceLikeness = 0.3

	// nullProbability is the HMM's chance of moving to the empty word.
	nullProbability = 0.08
	// classStrength is the count with which a class's jumps and null rate lean on
	// the overall ones.
	classStrength = 40
	// A word needs this many occurrences to be a class of its own.
	classOccurrences = 8
	// crowding is how strongly a given word with one link repels another.
	crowding = 3
	// freeBonus is how strongly a given word without a link attracts one.
	freeBonus = 2

	// A word rarer than 1 in contentRarity counts as a content word.
	contentRarity = 300
)
