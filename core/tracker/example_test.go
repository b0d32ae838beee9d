package tracker_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/golang/mock/gomock"

	"github.com/guildhall-hq/guildhall/adapters/mocks"
	"github.com/guildhall-hq/guildhall/adapters/mocks/trackermock"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

// exampleT stands in for the *testing.T that a test would give to gomock.
type exampleT struct{}

func (exampleT) Errorf(format string, args ...any) { log.Panicf(format, args...) }
func (exampleT) Fatalf(format string, args ...any) { log.Panicf(format, args...) }

// A service needs no database: mocks answer for its repositories, and a harness
// gives it a real Runner whose audit log can be read back.
func ExampleTicketService_Create() {
	ctrl := gomock.NewController(exampleT{})
	defer ctrl.Finish()
	const projectID core.ProjectID = "01ARZ3NDEKTSV4RRFFQ69G5FAV"
	harness, agent := mocks.NewHarness(), mocks.Agent(core.RoleReporter)

	projects, tickets := trackermock.NewMockProjectRepository(ctrl), trackermock.NewMockTicketRepository(ctrl)
	projects.EXPECT().NextTicketKey(gomock.Any(), agent.Reach(), projectID).Return(tracker.TicketKey{Project: "APP", Number: 1}, nil)
	tickets.EXPECT().Create(gomock.Any(), gomock.Any()).Return(nil)
	service := tracker.NewTicketService(tickets, projects, tracker.TicketDeps{
		Runner:  harness.Runner,
		Members: trackermock.NewMockMemberDirectory(ctrl),
	})

	ticket, err := service.Create(context.Background(), agent, tracker.CreateTicket{ProjectID: projectID, Title: "Fix login"})
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(ticket.Key, ticket.Title)

	for _, entry := range harness.Audited() {
		fmt.Printf("%s: %s %s\n", entry.ActorName, entry.Action, entry.EntityType)
		for _, change := range entry.Changes {
			fmt.Printf("  %s = %s\n", change.Field, change.New)
		}
	}
	// Output:
	// APP-1 Fix login
	// reporter agent: create ticket
	//   key = "APP-1"
	//   title = "Fix login"
	//   status = "todo"
	//   priority = "none"
}

// A library caller meets the same checks as one over HTTP.
func ExampleCommentService_Update() {
	ctrl := gomock.NewController(exampleT{})
	defer ctrl.Finish()
	author, colleague := mocks.Person(core.RoleReporter), mocks.Person(core.RoleMember)
	stored := tracker.Comment{ID: "01ARZ3NDEKTSV4RRFFQ69G5FAV", AuthorID: author.UserID, Body: "Seen twice", Version: 1}

	comments := trackermock.NewMockCommentRepository(ctrl)
	comments.EXPECT().GetForUpdate(gomock.Any(), gomock.Any(), stored.ID).Return(stored, nil).Times(2)
	comments.EXPECT().Update(gomock.Any(), gomock.Any()).Return(nil)
	service := tracker.NewCommentService(comments, trackermock.NewMockTicketRepository(ctrl), tracker.CommentDeps{
		Runner: mocks.NewHarness().Runner,
	})
	edit := tracker.UpdateComment{ID: stored.ID, Body: core.Set("Seen three times")}

	_, err := service.Update(context.Background(), colleague, edit)
	fmt.Println("colleague refused:", errors.Is(err, core.ErrNotOwner))

	edited, err := service.Update(context.Background(), author, edit)
	if err != nil {
		log.Panic(err)
	}
	fmt.Printf("version %d: %s\n", edited.Version, edited.Body)
	// Output:
	// colleague refused: true
	// version 2: Seen three times
}
