package workspace

import (
	"cmp"
	"errors"
	"path/filepath"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/config"
	"github.com/guildhall-hq/guildhall/adapters/git"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

type declaredRepo struct {
	Name       agentrun.RepoName  `yaml:"name"`
	Path       string             `yaml:"path"`
	BaseBranch string             `yaml:"base_branch"`
	Orgs       []agentrun.OrgSlug `yaml:"orgs"`
	Gates      []agentrun.Command `yaml:"gates"`
}

type declaredProfile struct {
	Name          agentrun.ProfileName `yaml:"name"`
	Preset        agentrun.Preset      `yaml:"preset"`
	Command       agentrun.Command     `yaml:"command"`
	Model         string               `yaml:"model"`
	Timeout       time.Duration        `yaml:"timeout"`
	MaxAttempts   int                  `yaml:"max_attempts"`
	MaxTokens     int64                `yaml:"max_tokens"`
	MaxCostMicros int64                `yaml:"max_cost_micros"`
	Sandbox       string               `yaml:"sandbox"`
	Network       string               `yaml:"network"`
	ReadOnly      []string             `yaml:"read_only"`
	Env           map[string]string    `yaml:"env"`
	Orgs          []agentrun.OrgSlug   `yaml:"orgs"`
}

// ReadCatalog returns the repositories and profiles that the settings files declare.
// Its error names the file, the line and the field.
func ReadCatalog(sections config.Sections) (catalog agentrun.Catalog, err error) {
	names := map[string]bool{}
	once := func(kind, name string) error {
		if names[kind+name] {
			return errors.New("another has the name " + name)
		}
		names[kind+name] = true
		return nil
	}
	catalog.Repos, err = config.Section(sections, config.Repositories, func(d declaredRepo, dir string) (agentrun.Repo, error) {
		if d.Path != "" && git.IsFolder(d.Path) {
			d.Path = beside(dir, d.Path)
		}
		repo, err := agentrun.Repo{Name: d.Name, Location: d.Path, BaseBranch: d.BaseBranch, Orgs: d.Orgs, Gates: d.Gates}.Checked()
		return repo, cmp.Or(err, once("repo ", string(d.Name)))
	})
	if err != nil {
		return agentrun.Catalog{}, err
	}
	catalog.Profiles, err = config.Section(sections, config.Profiles, func(d declaredProfile, dir string) (agentrun.Profile, error) {
		profile, err := d.profile(dir)
		return profile, cmp.Or(err, once("profile ", string(d.Name)))
	})
	return catalog, err
}

func (d declaredProfile) profile(dir string) (agentrun.Profile, error) {
	var check core.Check
	sandboxed := core.OneOf(&check, "sandbox", cmp.Or(d.Sandbox, "bubblewrap"), []string{"bubblewrap", "none"})
	network := core.OneOf(&check, "network", cmp.Or(d.Network, "guildhall"), []string{"guildhall", "host"})
	check.That(sandboxed != "none" || d.Network == "" || network == "host", "network", "cannot be limited without a sandbox")
	for i, path := range d.ReadOnly {
		d.ReadOnly[i] = beside(dir, path)
	}
	profile, err := agentrun.Profile{
		Name: d.Name, Preset: d.Preset, Command: d.Command, Model: d.Model, Timeout: d.Timeout, MaxAttempts: d.MaxAttempts,
		Cap:         agentrun.Spend{Tokens: d.MaxTokens, CostMicros: d.MaxCostMicros},
		Unsandboxed: sandboxed == "none", HostNetwork: network == "host", ReadOnly: d.ReadOnly, Env: d.Env, Orgs: d.Orgs,
	}.Checked()
	return profile, cmp.Or(check.Err(), err)
}

func beside(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}
