package tracker_test

import (
	"testing"

	"github.com/guildhall-hq/guildhall/core/tracker"
)

func TestStatusesAndPrioritiesKeepTheirPublishedNamesAndOrder(t *testing.T) {
	wantEqual(t, tracker.Statuses(), []tracker.Status{"backlog", "todo", "in_progress", "in_review", "done", "cancelled"})
	wantEqual(t, tracker.Priorities(), []tracker.Priority{"none", "low", "medium", "high", "urgent"})
}
