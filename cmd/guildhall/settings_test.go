package main_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core/settings"
)

type shownSetting struct {
	Key    settings.Key
	Value  any
	Source settings.Source
}

func (in installation) writeFile(name, content string) string {
	in.t.Helper()
	file := filepath.Join(in.dir, name)
	storetest.Must(in.t, os.WriteFile(file, []byte(content), 0o600))
	return file
}

func sourcesOf(shown []shownSetting) map[settings.Key]settings.Source {
	sources := map[settings.Key]settings.Source{}
	for _, setting := range shown {
		sources[setting.Key] = setting.Source
	}
	return sources
}

func (in installation) configured(args ...string) (shown []shownSetting) {
	in.t.Helper()
	storetest.Must(in.t, json.Unmarshal([]byte(in.run(0, append([]string{"config", "--json"}, args...)...).stdout.String()), &shown))
	return shown
}

func TestCommandAndAPIShowEachValuesSource(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		const flag = "--log-level=warn"
		in.writeFile("guildhall.yaml", "\ufeffrate_limit: 1000\r\nlog_level: debug\r\negress_allow: [192.0.2.0/24]\r\n")
		in = in.with(
			"GUILDHALL_SYSTEM_CONFIG="+in.writeFile("system.yaml", "public_url: https://guildhall.example.com"),
			"GUILDHALL_LOG_LEVEL=error", "GUILDHALL_FORUM_RATE_LIMIT=5",
		)
		operator := in.serve(flag).newOrg()
		operator.put("/settings/rate_limit", object{"value": 2000}).want(200)
		operator.put("/settings/forum_rate_limit", object{"value": 6}).want(200)
		operator.put("/settings/public_url", object{"value": "https://other.example.com"}).wantProblem(409, "SETTING_PINNED")
		operator.put("/settings/egress_allow", object{"value": []string{"198.51.100.0/24"}}).wantProblem(403, "SETTING_READ_ONLY")
		operator.put("/settings/log_level", object{"value": "loud"}).wantProblem(422, "INVALID_SETTING", "value")

		listed := operator.get("/settings")
		sources := sourcesOf(itemsOf[shownSetting](listed))
		storetest.WantEqual(t, sourcesOf(in.configured(flag)), sources)
		for key, source := range map[settings.Key]settings.Source{
			"public_url": "system", "log_level": "flag", "forum_rate_limit": "environment",
			"rate_limit": "database", "egress_allow": "file", "log_format": "default",
		} {
			storetest.WantEqual(t, sources[key], source)
		}
		wantNoMention(t, listed.body, "postgres://guildhall", "guildhall_test_")

		in.run(0, "config", "unset", "rate_limit")
		storetest.WantEqual(t, as[shownSetting](operator.get("/settings/rate_limit")), shownSetting{"rate_limit", 1000.0, "file"})
	})
}

func TestConfigMasksASecretAndMakesNothing(t *testing.T) {
	in, closed := onSQLite(t), listenOnLoopback(t)
	storetest.Must(t, closed.Close())

	in.run(0, "config")
	shown := in.with("GUILDHALL_DATABASE_URL=postgres://guildhall:hidden@"+closed.Addr().String()+"/guildhall").run(0, "config")

	wantMention(t, shown.stdout.String(), "********", "environment GUILDHALL_DATABASE_URL")
	wantNoMention(t, shown.stdout.String()+shown.stderr.String(), "hidden")
	made, err := os.ReadDir(in.dir)
	storetest.Must(t, err)
	storetest.WantEqual(t, len(made), 0)
}

func TestLogLevelAppliesWithoutARestart(t *testing.T) {
	n := onSQLite(t).serve("--log-format=json")
	operator := n.newOrg()
	operator.with("X-Request-Id", "before").get("/me").want(200)

	operator.put("/settings/log_level", object{"value": "debug"}).want(200)
	operator.with("X-Request-Id", "during").get("/me").want(200)
	operator.delete("/settings/log_level").want(204)
	operator.with("X-Request-Id", "after").get("/me").want(200)

	storetest.Must(t, n.stop())
	wantMention(t, n.stderr.String(), `"request_id":"during"`, `"key":"log_level","old":"info","old_source":"default","new":"debug","new_source":"database"`)
	wantNoMention(t, n.stderr.String(), `"request_id":"before"`, `"request_id":"after"`)
}

func TestRateLimitAppliesAtOnceAndReachesASecondNode(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		in.writeFile("guildhall.yaml", "rate_limit: 0")
		first, second := in.serve(), in.serve()
		operator := first.newOrg()
		agent := operator.newAgent("viewer")

		operator.put("/settings/rate_limit", object{"value": 3}).want(200)

		burst := storetest.Race(5, func(int) reply { return agent.get("/me") })
		storetest.WantEqual(t, tally(burst), map[string]int{"200": 3, "429 RATE_LIMITED": 2})
		eventually(t, "the second node limits too", func() bool { return agent.on(second).get("/me").status == 429 })

		operator.on(second).delete("/settings/rate_limit").want(204)

		agent.on(second).get("/me").want(200)
	})
}
