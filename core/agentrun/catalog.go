package agentrun

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// The names by which the operator's declarations are known.
type (
	// RepoName is what a project's repository field holds.
	RepoName string
	// ProfileName is what an agent's profile field holds.
	ProfileName string
	// OrgSlug is an org's short name.
	OrgSlug string
)

// Command is a program and its arguments. No shell reads it.
type Command []string

// String returns the command for people to read.
func (c Command) String() string { return strings.Join(c, " ") }

func (c Command) lacksProgram() bool { return len(c) == 0 || c[0] == "" }

// Preset is a coding agent whose command line Guildhall knows.
type Preset string

// The presets.
const (
	PresetClaudeCode Preset = "claude-code"
	PresetCodex      Preset = "codex"
	PresetAider      Preset = "aider"
)

const (
	defaultTimeout  = 30 * time.Minute
	maxTimeout      = 24 * time.Hour
	defaultAttempts = 3
	maxAttempts     = 20
)

// Repo is a git repository on which runs may work.
type Repo struct {
	Name RepoName
	// Location is a folder or a git URL.
	Location   string
	BaseBranch string
	// Orgs are the only ones that may use it.
	Orgs  []OrgSlug
	Gates []Command
}

// Profile is a way to start an agent.
type Profile struct {
	Name ProfileName
	// Command is the whole command or, with a Preset, what replaces its executable.
	Preset  Preset
	Command Command
	Model   string
	// Timeout covers the whole run: every attempt and its gates.
	Timeout     time.Duration
	MaxAttempts int
	// Cap is the most that a run may spend. A zero field is no limit.
	Cap Spend
	// Unsandboxed and HostNetwork each give up a part of the sandbox.
	Unsandboxed bool
	HostNetwork bool
	// ReadOnly is further paths that the sandbox shows, and Env further variables.
	ReadOnly []string
	Env      map[string]string
	// Orgs, unless nil, are the only ones that may use it.
	Orgs []OrgSlug
}

// Catalog is all that the operator lets run.
type Catalog struct {
	Repos    []Repo
	Profiles []Profile
}

var branchForm = regexp.MustCompile(`^\w[\w./-]*$`)

// Checked returns the repo with its defaults. It fails with [core.ErrInvalidInput].
func (r Repo) Checked() (Repo, error) {
	var check core.Check
	r.BaseBranch = cmp.Or(r.BaseBranch, "main")
	check.That(r.Name != "", "name", "must be given")
	check.That(r.Location != "" && !strings.HasPrefix(r.Location, "-"), "path", "must be a folder or a git URL")
	check.That(branchForm.MatchString(r.BaseBranch), "base_branch", "must be a branch's name")
	check.That(len(r.Orgs) > 0, "orgs", "must list the slugs of the orgs that may use it")
	check.That(!slices.ContainsFunc(r.Gates, Command.lacksProgram), "gates", "must each be a command")
	return r, check.Err()
}

// Checked returns the profile with its defaults. It fails with [core.ErrInvalidInput].
func (p Profile) Checked() (Profile, error) {
	var check core.Check
	check.That(p.Name != "", "name", "must be given")
	check.That(!p.Command.lacksProgram() || (p.Preset != "" && len(p.Command) == 0), "command", "must name a program, unless preset does")
	for name := range p.Env {
		check.That(name != "" && !strings.Contains(name, "="), "env", "must map the names of variables to their values")
	}
	if p.Preset != "" {
		p.Preset = core.OneOf(&check, "preset", p.Preset, []Preset{PresetClaudeCode, PresetCodex, PresetAider})
	}
	p.Timeout = cmp.Or(p.Timeout, defaultTimeout)
	check.That(p.Timeout > 0 && p.Timeout <= maxTimeout, "timeout", "must be positive, and at most 24h")
	p.MaxAttempts = check.Between("max_attempts", cmp.Or(p.MaxAttempts, defaultAttempts), 1, maxAttempts)
	p.Cap.check(&check)
	return p, check.Err()
}

func (c Catalog) repo(name RepoName, org OrgSlug) (Repo, error) {
	i := slices.IndexFunc(c.Repos, func(r Repo) bool { return r.Name == name && slices.Contains(r.Orgs, org) })
	if i < 0 {
		return Repo{}, ErrRepositoryNotConfigured
	}
	return c.Repos[i], nil
}

func (c Catalog) profile(name ProfileName, org OrgSlug) (Profile, error) {
	i := slices.IndexFunc(c.Profiles, func(p Profile) bool { return p.Name == name && (p.Orgs == nil || slices.Contains(p.Orgs, org)) })
	if i < 0 {
		return Profile{}, ErrInvalidProfile.WithMessage("the agent's profile must be one that the operator has opened to this org")
	}
	return c.Profiles[i], nil
}
