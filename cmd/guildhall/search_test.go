package main_test

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestAViewerFindsATicketAndReadsItsHistory(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		viewer, project := owner.newAgent(core.RoleViewer), owner.newProject()
		parent := owner.newTicket(project, nil)
		filed := owner.newTicket(project, object{"title": "Port the café to C++", "description": "登录页面很慢", "parent_id": parent.Key})
		comment := owner.post("/tickets/"+filed.Key+"/comments", object{"body": "The passphrase is swordfish"}).id()
		for _, query := range []string{`"CAFE`, "c++", "-port*", "页面", "swordfish port", strings.ToLower(filed.Key)} {
			viewer.wantTickets("q="+url.QueryEscape(query), filed)
		}
		viewer.wantTickets("parent_id="+parent.Key, filed)

		owner.delete("/comments/" + comment).want(204)
		owner.attach(filed.Key, textFile).want(201)
		owner.logTime(object{"ticket_id": filed.Key}).want(201)
		owner.post("/tickets/"+filed.Key+"/claim", nil).want(200)

		viewer.wantTickets("q=swordfish")
		activity := viewer.get("/tickets/" + filed.Key + "/activity")
		var history []string
		for _, entry := range itemsOf[auditEntry](activity) {
			history = append(history, fmt.Sprint(entry.Action, " ", entry.EntityType))
		}
		storetest.WantEqual(t, history, []string{"update ticket", "create time_entry", "create attachment", "delete comment", "create comment", "create ticket"})
		wantNoMention(t, activity.body, "swordfish", owner.me().CredentialID)
	})
}
