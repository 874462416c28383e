# Reads aligned pairs and prints the distortion limit that suffices for 95% of
# them, going from each target word's first source word to the next one's.
{
  split("", first)
  last_target = 0
  for (i = split($3, links, " "); i > 0; i--) {
    split(links[i], ends, "-")
    source = ends[1] + 0
    target = ends[2] + 0
    if (!(target in first) || source < first[target]) first[target] = source
    if (target > last_target) last_target = target
  }
  position = longest = 0
  for (target = 0; target <= last_target; target++) {
    if (!(target in first)) continue
    jump = first[target] > position ? first[target] - position : position - first[target]
    if (jump > longest) longest = jump
    position = first[target] + 1
  }
  pairs[longest]++
}

END {
  for (limit = 0; limit < 20; limit++) {
    served += pairs[limit]
    if (limit >= 6 && served >= 0.95 * NR) break
  }
  print limit
}
