package main_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
)

func TestTheDemoWorksAsItPrintsIt(t *testing.T) {
	in := onSQLite(t)
	needAgentTools(t)
	demo := in.launch("demo")
	t.Cleanup(func() { storetest.Must(t, demo.stop()) })
	eventually(t, "the demo has explained itself", func() bool { return demo.stdout.count("/docs") > 0 })
	printed := demo.stdout.String()
	wantMention(t, printed, "a script, not a model", "Sandbox: bubblewrap")
	login := regexp.MustCompile(`Log in as (\S+) with the password (\S+),`).FindStringSubmatch(printed)
	demo.tryLogIn(login[1], login[2]).want(200)

	commands := strings.Join(regexp.MustCompile(`(?m)^  .*$`).FindAllString(printed, -1), "\n")
	output, err := exec.CommandContext(t.Context(), "sh", "-ec", commands).CombinedOutput()

	storetest.Must(t, err)
	wantMention(t, string(output), "I am a scripted agent", "attempt 2 of 3", "event: end\ndata: succeeded", `+echo "Hello, ${1:-world}!"`,
		"ready for review", `"merge_status":"merged"`, "APP-1: Greet people by name")
	storetest.Must(t, demo.stop())
	wantNoFile(t, regexp.MustCompile(`sample org in (\S+),`).FindStringSubmatch(printed)[1])
	wantNoFile(t, in.dir+"/guildhall.db")
}
