package stream

// ReadFile opens a model or configuration file, parses it with read and closes it.
func ReadFile[T any](path string, read func(*Reader) (T, error)) (result T, err error) {
	in, err := Open(path)
	if err != nil {
		return result, err
	}
	defer in.Close()
	return read(in)
}
