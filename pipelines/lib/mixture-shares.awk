# Reads the number of words of each text. fitted has the weights of the model of all
# texts and then of each one's. among has those of the corpora, which come first, in a
# mixture of their own. Writes two files into the directory to:
#
#   mixture.weights  fitted, with no weight 0. The first keeps a little, for new text that
#                    is unlike the dev set.
#   mixture.shares   for each text, its share of the mixture, and the share of its pairs
#                    that are relevant
#
# A corpus is wholly relevant if each of its words weighs as much as one of the corpus with
# the greatest weight. Otherwise it is relevant in proportion.

BEGIN { texts = split(fitted, weight, ",") - 1; corpora = split(among, own, ",") }

NR <= texts { words[NR] = $1 + 1; total += words[NR] }

END {
  if (weight[1] < 0.02) {
    for (n = 2; n <= texts + 1; n++) weight[n] *= 0.98 / (1 - weight[1])
    weight[1] = 0.02
  }
  for (n = 1; n <= texts + 1; n++)
    printf "%s%s", (weight[n] > 1e-6 ? weight[n] : "0.000001"), (n <= texts ? "," : "\n") > (to "/mixture.weights")
  for (n = main = 1; n <= corpora; n++) if (own[n] > own[main]) main = n
  for (n = 1; n <= texts; n++) {
    kept = own[n] / words[n] / (own[main] / words[main])
    printf "%.4f\t%.4f\n", weight[1] * words[n] / total + weight[n + 1], (kept < 1 ? kept : 1) > (to "/mixture.shares")
  }
}
