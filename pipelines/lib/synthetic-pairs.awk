# Prints so many synthetic pairs (-v pairs=N) of 3 to 9 words. Word ranks follow Zipf's law,
# with a steeper tail, so the vocabulary grows with about the 0.6th power of the corpus, as
# real text's does. A word often foretells the next. The target translates word for word, but
# swaps some neighbours, and adds and drops some words.
function draw() {
  return int(rand() < 0.95 ? exp(rand() * log(5000)) : 5000 * (1 - rand()) ^ -1.5)
}

BEGIN {
  srand(1)
  while (pairs-- > 0) {
    source = target = waiting = ""
    word = draw()
    for (left = 3 + int(rand() * 7); left > 0; left--) {
      word = rand() < 0.4 ? 1 + (word * 7 + int(rand() * 3)) % 97 : draw()
      source = source " f" word
      if (word % 17 == 3) continue
      translation = (word % 13 == 5 ? " the" : "") " e" word (word % 5 == 0 && rand() < 0.3 ? "s" : "")
      if (word % 7 == 2 && waiting == "") waiting = translation
      else { target = target translation waiting; waiting = "" }
    }
    print substr(source, 2) " .\t" substr(target waiting " .", 2)
  }
}
