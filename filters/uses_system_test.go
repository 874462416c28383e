package filters

var systemUses = []use{
	{"run-system system", "de.text", lineFilter},
	{"build-system text system/settings", "de.text", lineFilter},
	{"build-system hold-out 10", "both.pairs", 0},
}
