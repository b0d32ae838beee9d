package forumstore

import (
	"context"
	"fmt"
	"strings"
	"time"

	"gorm.io/gorm"

	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

func dayOf(at time.Time) int64 { return at.UnixMilli() / (24 * time.Hour).Milliseconds() }

func (s posts) List(ctx context.Context, org core.OrgID, feed forum.Feed, now time.Time, window core.Window) ([]forum.Post, error) {
	query := sqldb.InOrg(ctx, s.db, org)
	switch since := feed.Period.Since(now); {
	case feed.Sort == forum.SortNew:
		query = sqldb.NewestFirst(query, "id", window)
	case feed.Sort == forum.SortHot:
		query = sqldb.HighestFirst(query, "hot_rank", "id", window)
	case since.IsZero():
		query = sqldb.HighestFirst(query, "score", "id", window)
	default:
		query = s.topBetween(ctx, org, since, now, window)
	}
	return sqldb.All[postRow](query)
}

// topBetween merges the days of a period, each of which an index holds in order
// of score. An index by score alone would walk past every better post of earlier
// times, and one by time would sort the whole period.
func (s posts) topBetween(ctx context.Context, org core.OrgID, since, until time.Time, window core.Window) *gorm.DB {
	best := fmt.Sprintf(" ORDER BY score DESC, id DESC LIMIT %d", window.Size)
	oneDay, bounds := "SELECT score, id FROM forum_posts WHERE org_id = ? AND created_day = ? AND created_at >= ?", []any{sqldb.At(since)}
	if window.After.ID != "" {
		oneDay, bounds = oneDay+" AND (score, id) < (?, ?)", append(bounds, window.After.Rank, window.After.ID)
	}
	// SQLite merges the parts of an ordered union as it reads them. PostgreSQL must be told that each is in order.
	if sqldb.DialectOf(s.db) == sqldb.Postgres {
		oneDay = "(" + oneDay + best + ")"
	}
	var (
		days []string
		args []any
	)
	for day := dayOf(since); day <= dayOf(until); day++ {
		days, args = append(days, oneDay), append(append(args, org, day), bounds...)
	}
	return sqldb.Query(ctx, s.db).Raw("SELECT p.* FROM ("+strings.Join(days, " UNION ALL ")+best+`) best
		CROSS JOIN forum_posts p WHERE p.org_id = ? AND p.id = best.id ORDER BY best.score DESC, best.id DESC`, append(args, org)...)
}
