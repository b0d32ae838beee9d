package forumrest

import (
	"context"
	"strconv"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core/forum"
)

const (
	limitHeader     = "X-RateLimit-Limit"
	remainingHeader = "X-RateLimit-Remaining"
	resetHeader     = "X-RateLimit-Reset"
)

var quotaHeaders = map[string]string{
	limitHeader:     "Forum writes that you may make in an hour. All three headers are absent while there is no limit.",
	remainingHeader: "Forum writes left in this hour.",
	resetHeader:     "When this hour ends, in seconds since 1970.",
}

// handleWrite is [route.Handle] for a write, whose reply says how the caller
// stands against the hourly limit.
func handleWrite[P, B, R any](group route.Group, spec route.Spec, handler func(context.Context, route.Request[P, B]) (R, error)) {
	spec.CountHeaders = quotaHeaders
	route.Handle(group, spec, func(ctx context.Context, r route.Request[P, B]) (R, error) {
		return handler(forum.WithQuotaReport(ctx, func(quota forum.Quota) {
			// Rounded up, so that a caller who waits until then is let in.
			reset := quota.ResetsAt.Add(time.Second - time.Nanosecond).Unix()
			r.Writer.Header().Set(limitHeader, strconv.Itoa(quota.Limit))
			r.Writer.Header().Set(remainingHeader, strconv.Itoa(quota.Remaining))
			r.Writer.Header().Set(resetHeader, strconv.FormatInt(reset, 10))
		}), r)
	})
}
