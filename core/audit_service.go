package core

import "context"

// AuditService reads the audit log.
type AuditService[L AuditLogRepository] struct {
	log    L
	runner *Runner
}

// AuditDeps is what an [AuditService] needs besides its repository.
type AuditDeps struct {
	Runner *Runner
}

// NewAuditService returns an AuditService.
func NewAuditService[L AuditLogRepository](log L, deps AuditDeps) *AuditService[L] {
	return &AuditService[L]{log: log, runner: deps.Runner}
}

// List returns entries, newest first. Admins may; with a credential limited to
// some projects they see only the entries of those. It fails with
// [ErrInvalidInput] or [ErrInvalidCursor].
func (s *AuditService[L]) List(ctx context.Context, actor ActorContext, filter AuditFilter, page PageRequest) (Page[AuditEntry], error) {
	return Read(ctx, s.runner, actor, OpListAudit, func(ctx context.Context) (Page[AuditEntry], error) {
		if !filter.Until.IsZero() && filter.Until.Before(filter.Since) {
			return Page[AuditEntry]{}, ErrInvalidInput.WithField("until", "must not be before since")
		}
		filter.EntityType = Fold(filter.EntityType)
		return Paginate(OpListAudit, page, AuditEntry.Position, func(window Window) ([]AuditEntry, error) {
			return s.log.List(ctx, actor.Reach(), filter, window)
		})
	})
}

// Position returns the entry's place in a list.
func (e AuditEntry) Position() Position { return Position{ID: e.ID} }
