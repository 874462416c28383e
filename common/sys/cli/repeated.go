package cli

import (
	"encoding"
	"fmt"
	"reflect"

	"github.com/alecthomas/kong"
)

// droppedValues has a warning for each value that a later use of its flag replaces,
// since kong keeps the last in silence. After --override, that is what was meant.
func droppedValues(parser *kong.Kong, args []string) (warnings []string) {
	given := map[string]string{}
	note := func(name, value string) {
		if name == "override" {
			clear(given)
			return
		}
		if earlier, ok := given[name]; ok && earlier != value {
			warnings = append(warnings, fmt.Sprintf("--%s takes one value, so %q is dropped for the later %q", name, earlier, value))
		}
		given[name] = value
	}
	originals := map[*kong.Flag]kong.Mapper{}
	_ = kong.Visit(parser.Model, func(node kong.Visitable, next kong.Next) error {
		if flag, ok := node.(*kong.Flag); ok && originals[flag] == nil && !gathersValues(flag) {
			originals[flag] = flag.Mapper
			flag.Mapper = watchedMapper{flag.Mapper, flag.IsBool(), note}
		}
		return next(nil)
	})
	_, _ = kong.Trace(parser, args) // Parse reports what else is wrong
	for flag, mapper := range originals {
		flag.Mapper = mapper
	}
	return warnings
}

// gathersValues reports whether each use of the flag adds to a list.
func gathersValues(flag *kong.Flag) bool {
	kind := flag.Target.Kind()
	parsesItself := reflect.PointerTo(flag.Target.Type()).Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	return flag.IsCounter() || (kind == reflect.Slice || kind == reflect.Map) && !parsesItself
}

// watchedMapper tells note of each value that it decodes.
type watchedMapper struct {
	kong.Mapper
	isBool bool
	note   func(name, value string)
}

func (m watchedMapper) IsBool() bool { return m.isBool }

func (m watchedMapper) Decode(context *kong.DecodeContext, target reflect.Value) error {
	value := fmt.Sprint(context.Scan.Peek().Value)
	if err := m.Mapper.Decode(context, target); err != nil {
		return err
	}
	if m.isBool {
		value = fmt.Sprint(reflect.Indirect(target))
	}
	m.note(context.Value.Name, value)
	return nil
}
