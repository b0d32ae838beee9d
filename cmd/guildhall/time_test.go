package main_test

import (
	"net/http"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func TestTimeGoesFromDraftToApproval(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent, colleague, project := owner.newAgent(core.RoleMember), owner.newAgent(core.RoleMember), object{"project_id": owner.newProject()}
		entry := "/time-entries/" + agent.logTime(project).id()
		colleague.patch(entry, object{"minutes": 1}).wantProblem(403, "NOT_OWNER")
		agent.post(entry+"/submit", nil).want(200)

		rejected := as[timeEntry](owner.post(entry+"/reject", object{"reason": "It took longer."}))
		storetest.WantEqual(t, rejected, timeEntry{Status: "rejected", Minutes: 30, RejectionReason: "It took longer."})
		agent.patch(entry, object{"minutes": 45}).want(200)
		agent.post(entry+"/submit", nil).want(200)
		storetest.WantEqual(t, as[timeEntry](owner.post(entry+"/approve", nil)), timeEntry{Status: "approved", Minutes: 45})
		owner.patch(entry, object{"minutes": 1}).wantProblem(409, "TIME_ENTRY_APPROVED")
		owner.delete(entry).wantProblem(409, "TIME_ENTRY_APPROVED")

		owner.post("/time-entries/"+owner.submitTime(project)+"/approve", nil).want(200)
		admin, approveOwn := owner.newAgent(core.RoleAdmin), "/time-entries/"+owner.submitTime(project)+"/approve"
		owner.post(approveOwn, nil).wantProblem(403, "SELF_APPROVAL")
		admin.post(approveOwn, nil).want(200)
	})
}

func TestOfAnApprovalAndARejectionOneWins(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		agent, project := owner.newAgent(core.RoleMember), object{"project_id": owner.newProject()}
		for range 5 {
			entry := "/time-entries/" + agent.submitTime(project)

			replies := storetest.Race(2, func(i int) reply {
				if i == 0 {
					return owner.post(entry+"/approve", nil)
				}
				owner.post(entry+"/reject", object{"reason": "No."})
				return agent.patch(entry, object{"minutes": 600})
			})

			want, outcomes := timeEntry{Status: "approved", Minutes: 30}, map[string]int{"200": 1, "409 TIME_ENTRY_APPROVED": 1}
			if replies[0].status != http.StatusOK {
				want, outcomes = timeEntry{Status: "rejected", Minutes: 600, RejectionReason: "No."}, map[string]int{"200": 1, "409 TIME_ENTRY_NOT_SUBMITTED": 1}
			}
			storetest.WantEqual(t, tally(replies), outcomes)
			storetest.WantEqual(t, as[timeEntry](owner.get(entry)), want)
		}
	})
}

func TestTimeIsReportedByPeopleAndAgents(t *testing.T) {
	const formula = `=SUM(1,"é")`
	inEachOrg(t, func(t *testing.T, owner member) {
		agent, project := owner.newAgent(core.RoleMember), owner.post("/projects", object{"key": "APP", "name": formula}).id()
		owner.patch("/agents/"+agent.id, object{"name": "@agent"}).want(200)
		owner.newTicket(project, nil)
		owner.logTime(object{"ticket_id": "APP-1", "date": "2030-01-13"}).want(201)
		agent.logTime(object{"ticket_id": "APP-1", "date": "2030-01-14", "minutes": 5}).want(201)
		agent.logTime(object{"project_id": project, "date": "2030-01-20", "minutes": 7}).want(201)
		owner.post("/time-entries/"+agent.submitTime(object{"project_id": project})+"/reject", object{"reason": "No."}).want(200)

		for query, want := range map[string][]timeGroup{
			"":                {{formula, 30, 12}},
			"ticket_id=app-1": {{formula, 30, 5}},
			"status=rejected": {{formula, 0, 30}},
			"group_by=ticket": {{"APP-1", 30, 5}, {"", 0, 7}},
			"group_by=week":   {{"2030-W02", 30, 0}, {"2030-W03", 0, 12}},
			"group_by=member&from=2030-01-14&to=2030-01-20": {{"@agent", 0, 12}},
			"from=2031-01-01": nil,
		} {
			storetest.WantEqual(t, itemsOf[timeGroup](owner.get("/reports/time?"+query)), want)
		}

		const header = "key,name,people_minutes,agent_minutes,total_minutes\n"
		storetest.WantEqual(t, owner.get("/reports/time?format=CSV").body, "\ufeff"+header+project+`,"'=SUM(1,""é"")",30,12,42`+"\n")
		storetest.WantEqual(t, owner.get("/reports/time?format=csv&group_by=member&from=2030-01-14").body, header+agent.id+",'@agent,0,12,12\n")
		owner.get("/reports/time?format=xml").wantProblem(422, "INVALID_INPUT", "format")
	})
}
