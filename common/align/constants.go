package align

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
	wordStrength        = 5
	longPrefixStrength  = 5
	shortPrefixStrength = 10
	suffixStrength      = 20
	// A count c is shrunk to c²/(c+sparsity), which starves stray links.
	sparsity = 0.5
	// Spellings with a Dice coefficient up to this are alike by chance.
	chanceLikeness = 0.3

	// nullProbability is the HMM's chance of moving to the empty word.
	nullProbability = 0.08
	// The counts with which a class's jumps and null rate lean on the overall ones.
	jumpStrength = 30
	nullStrength = 5
	// A word needs this many occurrences to be a class of its own.
	classOccurrences = 8
	// crowding is how strongly a given word with one link repels another.
	crowding = 3
	// freeBonus is how strongly a given word without a link attracts one.
	freeBonus = 2

	// A word rarer than 1 in contentRarity counts as a content word.
	contentRarity = 300
	// A function word must be unaligned this often to be attached to the next word.
	attachNullRate = 0.1
)
