package interchange

import (
	"cmp"
	"encoding/json"
	"path"
	"strconv"
	"strings"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

// issue is one of GitHub's, as its REST API spells it or, in camel case, the gh command.
type issue struct {
	Number      int             `json:"number"`
	Title       string          `json:"title"`
	Body        string          `json:"body"`
	State       string          `json:"state"`
	Reason      string          `json:"state_reason"`
	ReasonCamel string          `json:"stateReason"`
	Labels      []issueLabel    `json:"labels"`
	Assignee    account         `json:"assignee"`
	Assignees   []account       `json:"assignees"`
	PullRequest *struct{}       `json:"pull_request"`
	URL         string          `json:"url"`
	Comments    json.RawMessage `json:"comments"`
	ParentURL   string          `json:"parent_issue_url"`
	Parent      struct {
		Number int `json:"number"`
	} `json:"parent"`
	Updated      string `json:"updated_at"`
	UpdatedCamel string `json:"updatedAt"`
	authorship
}

type authorship struct {
	User         account `json:"user"`
	Author       account `json:"author"`
	Created      string  `json:"created_at"`
	CreatedCamel string  `json:"createdAt"`
}

type account struct {
	Login string `json:"login"`
	Email string `json:"email"`
}

func (a account) person() tracker.Person { return personOf(a.Login, a.Email) }

// issueLabel is an object with a name, or the name alone.
type issueLabel tracker.Label

func (l *issueLabel) UnmarshalJSON(raw []byte) error {
	named := struct {
		Name *tracker.Label `json:"name"`
	}{Name: (*tracker.Label)(l)}
	if raw[0] == '"' {
		return json.Unmarshal(raw, named.Name)
	}
	return json.Unmarshal(raw, &named)
}

func (r *reading) readIssue(object jsonObject) {
	var i issue
	if object.decode(&i); i.PullRequest != nil || path.Base(path.Dir(i.URL)) == "pull" {
		r.Skipped++
		r.note("pull requests are skipped", issueKey(i.Number))
		return
	}
	record := &tracker.TicketRecord{
		Line: object.line, Key: issueKey(i.Number), Number: i.Number, Title: i.Title, Description: unixLines(i.Body), Status: i.status(),
		Reporter:  cmp.Or(i.User, i.Author).person(),
		Parent:    issueKey(cmp.Or(i.Parent.Number, numberOf(i.ParentURL[strings.LastIndex(i.ParentURL, "/")+1:]))),
		CreatedAt: object.instant("created_at", cmp.Or(i.Created, i.CreatedCamel)),
		UpdatedAt: object.instant("updated_at", cmp.Or(i.Updated, i.UpdatedCamel)),
	}
	for _, label := range i.Labels {
		record.Labels = append(record.Labels, tracker.Label(label))
	}
	if record.Assignee = cmp.Or(append(i.Assignees, i.Assignee)...).person(); len(i.Assignees) > 1 {
		r.note("these issues keep only the first of their assignees", record.Key)
	}
	var comments []struct {
		Body string `json:"body"`
		authorship
	}
	if strings.HasPrefix(string(i.Comments), "[") {
		jsonObject{reading: r, line: object.line, raw: i.Comments}.decode(&comments)
	} else if number(string(i.Comments)) > 0 {
		r.note("the file only counts the comments of these issues; gh issue list --json has their text", record.Key)
	}
	for _, c := range comments {
		if strings.TrimSpace(c.Body) != "" {
			record.Comments = append(record.Comments, tracker.CommentRecord{
				Author: cmp.Or(c.User, c.Author).person(), Body: unixLines(c.Body), CreatedAt: object.instant("comments", cmp.Or(c.Created, c.CreatedCamel)),
			})
		}
	}
	r.Tickets = append(r.Tickets, record)
}

func issueKey(number int) string { return either(number == 0, "", "#"+strconv.Itoa(number)) }

func unixLines(text string) string { return strings.ReplaceAll(text, "\r\n", "\n") }

// status passes on a state that GitHub does not have, for the tracker to refuse.
func (i issue) status() tracker.Status {
	switch state := plain(i.State); {
	case state == "open":
		return tracker.StatusTodo
	case state != "closed":
		return tracker.Status(state)
	case statuses[plain(cmp.Or(i.Reason, i.ReasonCamel))] == tracker.StatusCancelled:
		return tracker.StatusCancelled
	}
	return tracker.StatusDone
}
