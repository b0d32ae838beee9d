package config

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core/settings"
)

// hubVariables are those that the hub's other clients read. For each setting the first that is set counts.
var hubVariables = []struct {
	key         settings.Key
	name, below string
}{
	{settings.KeyHubURL, "HF_ENDPOINT", ""},
	{settings.KeyHubToken, "HF_TOKEN", ""},
	{settings.KeyHubCache, "HF_HUB_CACHE", ""},
	{settings.KeyHubCache, "HF_HOME", "hub"},
	{settings.KeyHubCache, "XDG_CACHE_HOME", "huggingface/hub"},
	{settings.KeyHubCache, "HOME", ".cache/huggingface/hub"},
	{settings.KeyHubCache, "USERPROFILE", ".cache/huggingface/hub"},
}

// hubDefaults returns them as defaults, so that whatever is set for Guildhall itself wins.
func hubDefaults(environment []string) (given []settings.Assignment) {
	values := map[string]string{}
	for _, variable := range environment {
		name, text, _ := strings.Cut(variable, "=")
		values[name] = text
	}
	for _, variable := range hubVariables {
		text := values[variable.name]
		if text == "" || slices.ContainsFunc(given, func(a settings.Assignment) bool { return a.Key == variable.key }) {
			continue
		}
		if variable.below != "" {
			text = filepath.Join(text, variable.below)
		}
		given = append(given, settings.Assignment{Key: variable.key, Text: text, Source: settings.SourceDefault, Origin: variable.name})
	}
	return given
}
