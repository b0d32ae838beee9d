package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const maxFileSize = 1 << 20

// readFile returns the settings in a YAML file, and adds its sections. The error for a file that does
// not exist matches os.ErrNotExist.
func readFile(path string, source settings.Source, sections *Sections) ([]settings.Assignment, error) {
	file, err := os.Open(path) //nolint:gosec // The operator chose the path.
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if len(content) > maxFileSize {
		return nil, fmt.Errorf("%s is larger than 1 MiB", path)
	}
	top, err := parseYAML(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	sections.files = append(sections.files, absolute)
	var assignments []settings.Assignment
	for pair := range slices.Chunk(top.Content, 2) {
		if name := SectionName(pair[0].Value); slices.Contains(sectionNames, name) && sections.byName[name].file != absolute {
			sections.add(name, pair[1], absolute)
			continue
		}
		given := settings.Assignment{Key: settings.Key(pair[0].Value), Source: source, Origin: fmt.Sprintf("%s:%d", path, pair[0].Line)}
		var problem error
		given.Text, problem = textOf(pair[1], isList(given.Key))
		if slices.Contains(sectionNames, SectionName(given.Key)) || slices.ContainsFunc(assignments, func(a settings.Assignment) bool { return a.Key == given.Key }) {
			problem = errors.New("is given twice")
		}
		if problem != nil {
			return nil, fmt.Errorf("setting %s, from %s %s: %w", given.Key, source, given.Origin, problem)
		}
		assignments = append(assignments, besideFile(given, path))
	}
	return assignments, nil
}

// parseYAML returns the file's one mapping, which has no content if the file is empty.
func parseYAML(content []byte) (*yaml.Node, error) {
	// A byte-order mark names the encoding, as Windows editors write it; without one it is UTF-8.
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), content)
	if err != nil {
		return nil, err
	}
	number := 0
	for line := range strings.Lines(string(text)) {
		if number++; !core.IsText(line) {
			return nil, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", number)
		}
	}
	top := &yaml.Node{}
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return top, nil
		case err != nil:
			return nil, err
		case document.Content[0].Tag == nullTag:
		case document.Content[0].Kind != yaml.MappingNode:
			return nil, fmt.Errorf("line %d: expected settings written as \"key: value\"", document.Content[0].Line)
		case top.Kind != 0:
			return nil, fmt.Errorf("line %d: expected one YAML document, but a second begins", document.Line)
		default:
			top = document.Content[0]
		}
	}
}

const nullTag = "!!null"

// textOf returns a value as a flag would give it, a list joined by commas.
func textOf(node *yaml.Node, list bool) (string, error) {
	switch {
	case node.Kind == yaml.AliasNode:
		return textOf(node.Alias, list)
	case node.Tag == nullTag:
		return "", nil
	case node.Kind == yaml.ScalarNode:
		return node.Value, nil
	case node.Kind != yaml.SequenceNode || !list:
		return "", errors.New("is not a setting that takes a list or a mapping")
	}
	items := make([]string, len(node.Content))
	for i, item := range node.Content {
		var err error
		if items[i], err = textOf(item, false); err != nil {
			return "", errors.New("must be a list of single values")
		}
	}
	return strings.Join(items, ","), nil
}

func isList(key settings.Key) bool {
	return slices.ContainsFunc(settings.Definitions(), func(d settings.Definition) bool {
		return d.Key == key && d.Type == settings.TypeList
	})
}

// besideFile makes a relative path in a file mean the same from any working folder.
func besideFile(given settings.Assignment, file string) settings.Assignment {
	isPath := given.Key == settings.KeyData || given.Key == settings.KeyConfig
	if isPath && given.Text != "" && !filepath.IsAbs(given.Text) {
		given.Text = filepath.Join(filepath.Dir(file), given.Text)
	}
	return given
}
