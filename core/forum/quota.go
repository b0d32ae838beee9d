package forum

import (
	"context"
	"math"
	"time"
)

// Standing is what decides whether a member may write.
type Standing struct {
	// BanReason is empty unless the member is banned.
	BanReason string
	Usage     Usage
	// ExtraWrites is what their boosts add to the hourly limit.
	ExtraWrites int
}

// Usage counts a member's writes in one hour, which begins with the first of them.
type Usage struct {
	Writes   int
	ResetsAt time.Time
}

// Quota is where a member stands against the hourly limit.
type Quota struct {
	// Limit includes boosts. It is zero when there is no limit.
	Limit     int
	Remaining int
	ResetsAt  time.Time
}

type quotaReportKey struct{}

// WithQuotaReport returns a context under which a forum write calls report before
// it returns, whether it succeeded or not. It does not while the limit is off,
// nor for a caller who lacks the role or the scope.
func WithQuotaReport(ctx context.Context, report func(Quota)) context.Context {
	return context.WithValue(ctx, quotaReportKey{}, report)
}

func (q Quota) report(ctx context.Context) {
	if report, wanted := ctx.Value(quotaReportKey{}).(func(Quota)); wanted && q.Limit > 0 {
		report(q)
	}
}

// asOf begins a new hour if the last has ended.
func (s Standing) asOf(now time.Time) Standing {
	if !s.Usage.ResetsAt.After(now) {
		s.Usage = Usage{ResetsAt: now.Add(time.Hour)}
	}
	return s
}

func (s Standing) quota(perHour int) Quota {
	if perHour <= 0 {
		return Quota{}
	}
	limit := perHour + min(s.ExtraWrites, math.MaxInt-perHour)
	return Quota{Limit: limit, Remaining: max(limit-s.Usage.Writes, 0), ResetsAt: s.Usage.ResetsAt}
}
