package settings

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// EntitySetting is a setting's type in the audit log. Its ID there is its key.
const EntitySetting core.EntityType = "setting"

// SettingService shows settings, and keeps the database's layer of them.
type SettingService[S SettingRepository] struct {
	stored S
	live   *Live
	runner *core.Runner
}

// SettingDeps is what a [SettingService] needs besides its repository.
type SettingDeps struct {
	Runner *core.Runner
	Live   *Live
}

// NewSettingService returns a SettingService.
func NewSettingService[S SettingRepository](stored S, deps SettingDeps) *SettingService[S] {
	return &SettingService[S]{stored: stored, live: deps.Live, runner: deps.Runner}
}

// List returns every setting with its source. Only the operator may. It fails
// with [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *SettingService[S]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[Entry], error) {
	resolution, err := s.refresh(ctx, actor, OpListSettings)
	if err != nil {
		return core.Page[Entry]{}, err
	}
	return core.PageOf(OpListSettings, page, slices.Clone(resolution.Entries))
}

// Get returns one setting with its source. Only the operator may. It fails with
// [ErrSettingNotFound].
func (s *SettingService[S]) Get(ctx context.Context, actor core.ActorContext, key Key) (Entry, error) {
	resolution, err := s.refresh(ctx, actor, OpGetSetting)
	if err != nil {
		return Entry{}, err
	}
	return resolution.entry(key)
}

// Set stores a value in the database. It applies at once unless a flag or the
// environment overrides it, which the entry then shows. Only the operator may.
// It fails with [ErrSettingNotFound], [ErrSettingReadOnly], [ErrSettingPinned]
// or [ErrInvalidSetting].
func (s *SettingService[S]) Set(ctx context.Context, actor core.ActorContext, key Key, text string) (Entry, error) {
	err := core.Do(ctx, s.runner, actor, OpSetSetting, func(ctx context.Context, w *core.Work) error {
		entry, err := s.live.current.Load().entry(key)
		switch {
		case err != nil:
			return err
		case !entry.Definition.Live:
			return ErrSettingReadOnly
		case entry.Effective.Source == SourceSystem:
			return ErrSettingPinned
		}
		text, err := Assignment{Key: key, Text: text, Source: SourceDatabase}.checked()
		if err != nil {
			return ErrInvalidSetting.WithField("value", err.Error())
		}
		stored, err := s.stored.All(ctx)
		if err != nil {
			return err
		}
		old, existed := stored[key]
		action := core.ActionCreate
		if existed {
			action = core.ActionUpdate
		}
		if existed && old == text {
			w.Unchanged()
			return nil
		}
		w.Audit(core.RecordAudit(actor, EntitySetting, key, action, core.Diff(snapshot(key, old), snapshot(key, text))))
		return s.stored.Put(ctx, key, text)
	})
	if err != nil {
		return Entry{}, err
	}
	return s.Get(ctx, actor, key)
}

// Unset removes the database's value, even a bad one, so that the next source
// applies. Only the operator may. It fails with [ErrSettingNotFound] or
// [ErrSettingReadOnly].
func (s *SettingService[S]) Unset(ctx context.Context, actor core.ActorContext, key Key) error {
	err := core.Do(ctx, s.runner, actor, OpUnsetSetting, func(ctx context.Context, w *core.Work) error {
		stored, err := s.stored.All(ctx)
		if err != nil {
			return err
		}
		if old, existed := stored[key]; existed {
			w.Audit(core.RecordAudit(actor, EntitySetting, key, core.ActionDelete, core.Diff(snapshot(key, old), nil)))
			return s.stored.Delete(ctx, key)
		}
		switch definition, known := define(key); {
		case !known:
			return ErrSettingNotFound
		case !definition.Live:
			return ErrSettingReadOnly
		}
		w.Unchanged()
		return nil
	})
	if err != nil {
		return err
	}
	return s.Reload(ctx, actor)
}

// Reload reads the database's layer again, which is how a process learns what
// another has set. Only the operator may. It fails with [ErrInvalidSetting], and
// then keeps the settings as they were.
func (s *SettingService[S]) Reload(ctx context.Context, actor core.ActorContext) error {
	_, err := s.refresh(ctx, actor, opReloadSettings)
	return err
}

func (s *SettingService[S]) refresh(ctx context.Context, actor core.ActorContext, op core.Operation) (Resolution, error) {
	return core.Read(ctx, s.runner, actor, op, func(ctx context.Context) (Resolution, error) {
		return s.live.refresh(func() (map[Key]string, error) { return s.stored.All(ctx) })
	})
}

// snapshot masks what is or may be a secret. Set stores none, but Unset also
// removes rows that were written by hand or by another version.
func snapshot(key Key, text string) core.Snapshot {
	if definition, known := define(key); !known || definition.Secret {
		return core.Snapshot{core.SecretField("value", text)}
	}
	return core.Snapshot{core.Field("value", text)}
}
