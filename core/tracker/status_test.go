package tracker_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/mocks/servicetest"
	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestStatusesAndPrioritiesKeepTheirPublishedNamesAndOrder(t *testing.T) {
	servicetest.WantEqual(t, tracker.Statuses(), []tracker.Status{"backlog", "todo", "in_progress", "in_review", "done", "cancelled"})
	servicetest.WantEqual(t, tracker.Priorities(), []tracker.Priority{"none", "low", "medium", "high", "urgent"})
}
