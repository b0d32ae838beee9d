package workspace

import (
	"fmt"
	"os"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

const keyVariable = "GUILDHALL_API_KEY"

// commandOf returns the agent's command line. Each preset reads its prompt from
// standard input and its key from the environment, where other users cannot see it.
func commandOf(profile agentrun.Profile, server string) []string {
	var program string
	var args []string
	model := profile.Model
	switch profile.Preset {
	case agentrun.PresetClaudeCode:
		servers := fmt.Sprintf(`{"mcpServers":{"guildhall":{"type":"http","url":%q,"headers":{"Authorization":"Bearer ${%s}"}}}}`, server+"/mcp", keyVariable)
		program, args = "claude", []string{
			"--print", "--output-format", "stream-json", "--verbose", "--dangerously-skip-permissions",
			"--mcp-config", servers, "--strict-mcp-config",
		}
	case agentrun.PresetCodex:
		program, args = "codex", []string{
			"exec", "--json", "--dangerously-bypass-approvals-and-sandbox",
			"-c", "model_provider=guildhall",
			"-c", fmt.Sprintf(`model_providers.guildhall={name="Guildhall",base_url=%q,env_key=%q,wire_api="responses"}`, server+"/v1", keyVariable),
			"-c", fmt.Sprintf(`mcp_servers.guildhall={url=%q,bearer_token_env_var=%q}`, server+"/mcp", keyVariable),
		}
	case agentrun.PresetAider:
		program, args = "aider", []string{"--message-file", "/dev/stdin", "--yes-always", "--no-check-update", "--no-pretty", "--no-gitignore",
			"--chat-history-file", os.DevNull, "--input-history-file", os.DevNull}
		if model != "" {
			model = "openai/" + model
		}
	default:
		return profile.Command
	}
	if model != "" {
		args = append(args, "--model", model)
	}
	if profile.Preset == agentrun.PresetCodex {
		args = append(args, "-")
	}
	if len(profile.Command) > 0 {
		return slices.Concat(profile.Command, args)
	}
	return append([]string{program}, args...)
}

// accessOf returns the variables that lead an agent to Guildhall, whichever SDK it uses.
func accessOf(profile agentrun.Profile, server string, key core.Secret) map[string]string {
	access := map[string]string{
		"GUILDHALL_URL": server, keyVariable: key.Reveal(),
		"OPENAI_BASE_URL": server + "/v1", "OPENAI_API_BASE": server + "/v1", "OPENAI_API_KEY": key.Reveal(),
		"ANTHROPIC_BASE_URL": server, "ANTHROPIC_AUTH_TOKEN": key.Reveal(),
	}
	if profile.Model != "" {
		access["GUILDHALL_MODEL"] = profile.Model
	}
	if profile.Preset == agentrun.PresetClaudeCode {
		access["CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC"] = "1"
		if !profile.Unsandboxed {
			// Without it Claude Code refuses to skip its questions as root.
			access["IS_SANDBOX"] = "1"
		}
		// It would otherwise turn these into model names that the org may not have.
		for _, family := range []string{"OPUS", "SONNET", "HAIKU"} {
			if profile.Model != "" {
				access["ANTHROPIC_DEFAULT_"+family+"_MODEL"] = profile.Model
			}
		}
	}
	return access
}
