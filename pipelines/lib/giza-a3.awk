# Writes aligned pairs as a GIZA++ A3 file. With direction=forward each target word has
# one link at most, and is listed under its source word; reverse is the other way round.
# The alignment's probability is not known, and is written as 0.
BEGIN { giver = direction == "forward" ? 1 : 2 }
{
  givers = split($giver, giving, " ")
  takers = split($(3 - giver), taking, " ")
  split("", owner)
  split("", positions)
  for (n = split($3, links, " "); n > 0; n--) {
    split(links[n], link, "-")
    owner[link[3 - giver] + 1] = link[giver] + 1
  }
  printf "# Sentence pair (%d) source length %d target length %d alignment score : 0\n", NR, givers, takers
  for (j = 1; j <= takers; j++) {
    printf "%s ", taking[j]
    positions[owner[j] + 0] = positions[owner[j] + 0] j " "
  }
  printf "\nNULL ({ %s}) ", positions[0]
  for (i = 1; i <= givers; i++) printf "%s ({ %s}) ", giving[i], positions[i]
  print ""
}
