package wire

import (
	"encoding/json"
	"errors"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

// declaredAlias is an item of model_aliases in a settings file.
type declaredAlias struct {
	Name     gateway.ModelName `yaml:"name"`
	Model    gateway.ModelName `yaml:"model"`
	Defaults map[string]any    `yaml:"defaults"`
}

func declaredAliases(installation Config) ([]gateway.Alias, error) {
	taken := map[gateway.ModelName]bool{}
	return config.Section(installation.Sections, config.ModelAliases, func(item declaredAlias, _ string) (gateway.Alias, error) {
		defaults, err := json.Marshal(item.Defaults)
		if err != nil {
			return gateway.Alias{}, errors.New("defaults must be what JSON can hold, with its keys as text")
		}
		alias, err := gateway.DeclareAlias(gateway.CreateAlias{Name: item.Name, Model: item.Model, Defaults: defaults})
		if taken[alias.Name] {
			return gateway.Alias{}, gateway.ErrAliasNameTaken
		}
		taken[alias.Name] = true
		return alias, err
	})
}
