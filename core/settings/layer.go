package settings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// Source is where a value comes from.
type Source string

// The sources, highest first.
const (
	SourceSystem      Source = "system"
	SourceFlag        Source = "flag"
	SourceEnvironment Source = "environment"
	SourceDatabase    Source = "database"
	SourceFile        Source = "file"
	SourceDefault     Source = "default"
)

var precedence = []Source{SourceSystem, SourceFlag, SourceEnvironment, SourceDatabase, SourceFile, SourceDefault}

// Assignment is one value given to one setting.
type Assignment struct {
	Key    Key
	Text   string
	Source Source
	// Origin says exactly where, such as a variable's name or a file and line.
	Origin string
}

// Entry is a setting as it stands, with secrets masked.
type Entry struct {
	Definition Definition
	Effective  Assignment
	// Overridden is what lower sources give, highest first, without the default.
	Overridden []Assignment
}

// Resolution is the outcome of all layers.
type Resolution struct {
	Values  Values
	Entries []Entry
}

// Resolve decides every setting. It fails with [ErrInvalidSetting], whose message
// names each key that is unknown or has a bad value, and where it was given.
func Resolve(assignments []Assignment) (Resolution, error) {
	assignments = slices.Clone(assignments)
	var problems []string
	for i, given := range assignments {
		canonical, err := given.checked()
		if err != nil {
			problems = append(problems, fmt.Sprintf("setting %s, from %s: %v", given.Key, given.place(), err))
		}
		assignments[i].Text = canonical
	}
	if len(problems) > 0 {
		return Resolution{}, ErrInvalidSetting.WithMessage(strings.Join(problems, "\n"))
	}
	slices.SortStableFunc(assignments, func(a, b Assignment) int {
		return cmp.Compare(slices.Index(precedence, a.Source), slices.Index(precedence, b.Source))
	})
	var resolution Resolution
	for _, definition := range definitions {
		given := slices.DeleteFunc(slices.Clone(assignments), func(a Assignment) bool { return a.Key != definition.Key })
		if len(given) == 0 {
			given = []Assignment{{Key: definition.Key, Text: definition.Default, Source: SourceDefault}}
		}
		if _, err := definition.apply(&resolution.Values, given[0].Text); err != nil {
			return Resolution{}, core.AsServiceError(err)
		}
		for i := range given {
			given[i].Text = definition.shown(given[i].Text)
		}
		resolution.Entries = append(resolution.Entries, Entry{Definition: definition, Effective: given[0], Overridden: given[1:]})
	}
	return resolution, nil
}

func (r Resolution) entry(key Key) (Entry, error) {
	i := slices.IndexFunc(r.Entries, func(e Entry) bool { return e.Definition.Key == key })
	if i < 0 {
		return Entry{}, ErrSettingNotFound
	}
	return r.Entries[i], nil
}

// checked returns the assignment's text in its canonical form.
func (a Assignment) checked() (string, error) {
	definition, known := define(a.Key)
	switch {
	case !known:
		return "", errors.New("there is no such setting")
	case !slices.Contains(precedence, a.Source),
		a.Source == SourceDatabase && !definition.Live,
		a.Source == SourceFile && definition.locatesUserFile:
		return "", errors.New("cannot be set there")
	case !core.IsText(a.Text):
		return "", errors.New("must be valid UTF-8 without NUL")
	}
	return definition.apply(new(Values), strings.TrimSpace(a.Text))
}

func (a Assignment) place() string {
	return strings.TrimSpace(string(a.Source) + " " + a.Origin)
}

func (d Definition) shown(text string) string {
	if d.Secret && text != "" {
		return core.Secret(text).String()
	}
	return text
}
