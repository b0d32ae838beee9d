package agentrun

import (
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core"
)

func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		var found bool
		if _, text, found = strings.Cut(text, part); !found {
			t.Fatalf("%.100q is missing, or out of order", part)
		}
	}
}

func TestPromptHasTheTicketItsCommentsAndTheLastFailure(t *testing.T) {
	run, repo := Run{AgentName: "coder", TicketKey: "APP-1"}, Repo{BaseBranch: "trunk", Gates: []Command{{"make", "test"}}}
	comments := []Comment{{AuthorKind: core.ActorPerson, Body: "First."}, {AuthorKind: core.ActorAgent, Body: "Second."}}

	text := prompt(run, repo, Ticket{Key: "APP-1", Title: "A title", Description: "More."}, comments, setback{cause: ErrGateFailed, output: "```\nFAIL\n"})

	wantInOrder(t, text, "coder", "guildhall/APP-1", "trunk", "make test", "# APP-1: A title", "More.",
		"(person)\n\nFirst.", "(agent)\n\nSecond.", "last attempt failed", "``````\n```\nFAIL\n``````\n")
}

func TestPromptKeepsTheNewestComments(t *testing.T) {
	long := strings.Repeat("x", maxPromptComments-len("newest"))

	text := prompt(Run{}, Repo{}, Ticket{}, []Comment{{Body: "oldest"}, {Body: "earlier one"}, {Body: long}, {Body: "newest"}}, setback{})

	wantInOrder(t, text, "2 earlier comments", long, "newest")
	servicetest.WantEqual(t, strings.Contains(text, "earlier one") || strings.Contains(text, "failed"), false)
}

func TestClosingComment(t *testing.T) {
	const cost = "Attempts: 2. Tokens: 30. Cost: 1.000050.\n"
	for want, run := range map[string]Run{
		"Run R is ready for review.\n\nThe work is on the branch `guildhall/APP-1`, at abc: 1 file changed.\n\n" + cost: {Status: StatusSucceeded, Commit: "abc", DiffSummary: "1 file changed"},
		"Run R failed (CODE): why.\n\n" + cost + "\n```\noutput\n```\n":                                                 {Status: StatusFailed, Failure: Failure{Code: "CODE", Message: "why"}},
		"Run R was stopped.\n\n" + cost + "\n```\noutput\n```\n":                                                        {Status: StatusStopped},
	} {
		run.ID, run.TicketKey, run.Attempts, run.Spent = "R", "APP-1", 2, Spend{Tokens: 30, CostMicros: 1_000_050}
		servicetest.WantEqual(t, closingComment(run, "output\n"), want)
	}
}
