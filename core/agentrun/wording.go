package agentrun

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// maxPromptComments is how many bytes of comments a prompt holds, the newest being kept.
const maxPromptComments = 200 << 10

// setback is why an attempt failed, with the output that shows it.
type setback struct {
	cause  error
	output string
}

func prompt(run Run, repo Repo, ticket Ticket, comments []Comment, last setback) string {
	parts := []string{fmt.Sprintf(
		"You are %s, working on ticket %s. The current folder is a git checkout on the branch %s, and %s is the base branch.\n"+
			"Make the change that the ticket asks for, then exit. Guildhall commits what you leave, checks it and pushes it.\n"+
			"It also holds the ticket's claim and sets its status, so do neither yourself.",
		run.AgentName, ticket.Key, run.Branch(), repo.BaseBranch)}
	for _, gate := range repo.Gates {
		parts = append(parts, "This must succeed on a fresh checkout of your work: "+gate.String())
	}
	parts = append(parts, "# "+ticket.Key+": "+ticket.Title, ticket.Description)
	first := len(comments)
	for size := 0; first > 0 && size+len(comments[first-1].Body) <= maxPromptComments; first-- {
		size += len(comments[first-1].Body)
	}
	if first > 0 {
		parts = append(parts, fmt.Sprintf("(%d earlier comments are left out.)", first))
	}
	for _, comment := range comments[first:] {
		parts = append(parts, fmt.Sprintf("## Comment (%s)", comment.AuthorKind), comment.Body)
	}
	if last.cause != nil {
		parts = append(parts, "# Your last attempt failed", "Your files are as you left them, but "+last.cause.Error()+".", fenced(last.output))
	}
	return paragraphs(parts...)
}

// closingComment tells an ended run's ticket how it went.
func closingComment(run Run, output string) string {
	verdict := "was stopped"
	switch run.Status {
	case StatusSucceeded:
		verdict, output = "is ready for review", ""
	case StatusFailed:
		verdict = fmt.Sprintf("failed (%s): %s", run.Failure.Code, run.Failure.Message)
	default:
	}
	cost := fmt.Sprintf("Attempts: %d. Tokens: %d. Cost: %d.%06d.", run.Attempts, run.Spent.Tokens, run.Spent.CostMicros/1e6, run.Spent.CostMicros%1e6)
	return paragraphs(fmt.Sprintf("Run %s %s.", run.ID, verdict), whereWorkIs(run), cost, fenced(output))
}

func whereWorkIs(run Run) string {
	if run.Commit == "" {
		return ""
	}
	return fmt.Sprintf("The work is on the branch `%s`, at %s: %s.", run.Branch(), run.Commit, cmp.Or(run.DiffSummary, "no difference"))
}

func mergeMessage(run Run, title string) string {
	return paragraphs(strings.TrimSuffix(run.TicketKey+": "+title, ": "), "Guildhall-Run: "+string(run.ID))
}

// fenced returns output as a Markdown block that nothing in it can close.
func fenced(output string) string {
	if strings.TrimSpace(output) == "" {
		return ""
	}
	fence := "```"
	for strings.Contains(output, fence) {
		fence += fence
	}
	return fence + "\n" + strings.TrimRight(output, "\n") + "\n" + fence
}

func paragraphs(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "\n\n") + "\n"
}
