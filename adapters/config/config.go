// Package config reads settings from files, flags and the environment.
package config

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core/settings"
)

const (
	variablePrefix = "GUILDHALL_"
	userFileName   = "guildhall.yaml"
	// systemFileVariable names the system file on a machine that has none in the usual place.
	systemFileVariable = variablePrefix + "SYSTEM_CONFIG"
)

// otherVariables share the prefix but are not settings: those of commands and
// tests, and those that Kubernetes sets for a service named guildhall.
var otherVariables = regexp.MustCompile(`^GUILDHALL_(PASSWORD|URL|API_KEY|MODEL|SYSTEM_CONFIG|TEST_.*|SERVICE_.*|PORT|PORT_\d.*)$`)

// Sources is where a process's settings come from.
type Sources struct {
	// SystemFile is the file whose values nothing overrides. It need not exist.
	SystemFile string
	// Flags holds only the flags that were given.
	Flags map[settings.Key]string
	// Environment is in the form of os.Environ.
	Environment []string
}

// SystemFile returns the usual place of the system file.
func SystemFile() string {
	if runtime.GOOS == "windows" {
		return filepath.Join(os.Getenv("ProgramData"), "Guildhall", userFileName)
	}
	return "/etc/guildhall/" + userFileName
}

// FlagName returns a setting's flag, without its dashes.
func FlagName(key settings.Key) string { return strings.ReplaceAll(string(key), "_", "-") }

// Load reads every layer but the database's. Its error names each key that is
// unknown or has a bad value, and where it was given.
func Load(sources Sources) (live *settings.Live, sections Sections, err error) {
	live, err = load(sources, &sections)
	return live, sections, err
}

func load(sources Sources, sections *Sections) (*settings.Live, error) {
	given, err := readSystemFile(sources, sections)
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(sources.Flags)) {
		given = append(given, settings.Assignment{Key: key, Text: sources.Flags[key], Source: settings.SourceFlag, Origin: "--" + FlagName(key)})
	}
	given = append(given, readEnvironment(sources.Environment)...)
	given = append(given, hubDefaults(sources.Environment)...)

	located, err := settings.Resolve(given)
	if err != nil {
		return nil, err
	}
	path := located.Values.Config
	if path == "" {
		path = filepath.Join(located.Values.Data, userFileName)
		given = append(given, settings.Assignment{Key: settings.KeyConfig, Text: path, Source: settings.SourceDefault})
	}
	fromFile, err := readFile(path, settings.SourceFile, sections)
	// Only the default file is optional: one that was asked for must be there.
	if err != nil && (located.Values.Config != "" || !errors.Is(err, os.ErrNotExist)) {
		return nil, fmt.Errorf("read the settings file: %w", err)
	}
	return settings.NewLive(append(given, fromFile...))
}

// readSystemFile heeds the variable only when the usual file is absent, or else
// anyone who can set a variable could undo what the file pins.
func readSystemFile(sources Sources, sections *Sections) ([]settings.Assignment, error) {
	given, err := readFile(sources.SystemFile, settings.SourceSystem, sections)
	if errors.Is(err, os.ErrNotExist) {
		given, err = nil, nil
		for _, variable := range sources.Environment {
			if path, _ := strings.CutPrefix(variable, systemFileVariable+"="); path != variable && path != "" {
				given, err = readFile(path, settings.SourceSystem, sections)
			}
		}
	}
	if err != nil {
		return nil, fmt.Errorf("read the system settings file: %w", err)
	}
	return given, nil
}

// readEnvironment takes an empty variable as unset, as shells and containers mean it.
func readEnvironment(environment []string) []settings.Assignment {
	var given []settings.Assignment
	for _, variable := range slices.Sorted(slices.Values(environment)) {
		name, text, _ := strings.Cut(variable, "=")
		if key, ours := strings.CutPrefix(name, variablePrefix); ours && text != "" && !otherVariables.MatchString(name) {
			given = append(given, settings.Assignment{Key: settings.Key(strings.ToLower(key)), Text: text, Source: settings.SourceEnvironment, Origin: name})
		}
	}
	return given
}
