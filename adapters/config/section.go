package config

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"
)

// SectionName is a key of a settings file that holds a list of declarations
// rather than a setting. No flag, variable or API call can give one.
type SectionName string

// The sections.
const (
	Repositories SectionName = "repositories"
	Profiles     SectionName = "profiles"
	ModelAliases SectionName = "model_aliases"
)

var sectionNames = []SectionName{Repositories, Profiles, ModelAliases}

// Sections is what the settings files declare. A section of the system file
// replaces that of the user file. The zero value declares nothing.
type Sections struct {
	byName map[SectionName]section
	files  []string
}

type section struct {
	list *yaml.Node
	file string
}

// Files returns the settings files that were read.
func (s Sections) Files() []string { return slices.Clone(s.files) }

// add keeps the first file's section, the system file being read first.
func (s *Sections) add(name SectionName, list *yaml.Node, file string) {
	if s.byName == nil {
		s.byName = map[SectionName]section{}
	}
	if _, given := s.byName[name]; !given {
		s.byName[name] = section{list: list, file: file}
	}
}

// Section decodes each item of a section into the struct T, by its yaml tags, and
// has convert check it. dir is the folder of its file, for relative paths. An
// error names the section, the file and the line.
func Section[T, E any](sections Sections, name SectionName, convert func(item T, dir string) (E, error)) ([]E, error) {
	found, given := sections.byName[name]
	if !given || found.list.Tag == nullTag {
		return nil, nil
	}
	fail := func(node *yaml.Node, err error) ([]E, error) {
		return nil, fmt.Errorf("%s, at %s:%d: %w", name, found.file, node.Line, err)
	}
	if found.list.Kind != yaml.SequenceNode {
		return fail(found.list, errors.New("must be a list"))
	}
	converted := make([]E, len(found.list.Content))
	for i, node := range found.list.Content {
		item, err := decodeItem[T](node)
		if err == nil {
			converted[i], err = convert(item, filepath.Dir(found.file))
		}
		if err != nil {
			return fail(node, err)
		}
	}
	return converted, nil
}

// decodeItem goes key by key, to refuse a mistyped key, which decoding the whole
// would pass over, and to name the key whose value has the wrong form.
func decodeItem[T any](node *yaml.Node) (item T, err error) {
	var given map[string]yaml.Node
	if err := node.Decode(&given); err != nil {
		return item, errors.New("each item must be a mapping, with each key once")
	}
	fields := map[string]reflect.Value{}
	for field, value := range reflect.ValueOf(&item).Elem().Fields() {
		fields[field.Tag.Get("yaml")] = value
	}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		field, known := fields[key]
		if !known {
			return item, fmt.Errorf("%s is not one of %s", key, strings.Join(slices.Sorted(maps.Keys(fields)), ", "))
		}
		// The decoder would round 2.5 down for a whole number.
		if value := given[key]; value.Decode(field.Addr().Interface()) != nil || (field.CanInt() && value.Tag == "!!float" && strings.Contains(value.Value, ".")) {
			return item, fmt.Errorf("%s must be %s", key, formOf(field.Type()))
		}
	}
	return item, nil
}

func formOf(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Duration]():
		return "a duration, such as 30m"
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Slice:
		return "a list of lists, such as [[a, b], [c]]"
	case kind == reflect.Slice:
		return "a list, such as [a, b]"
	case kind == reflect.Map, kind == reflect.Struct:
		return "a mapping, such as {a: b}"
	case kind == reflect.Int, kind == reflect.Int64:
		return "a whole number"
	case kind == reflect.Bool:
		return "true or false"
	}
	return "a single value"
}
