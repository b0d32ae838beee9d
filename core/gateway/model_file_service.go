package gateway

import (
	"context"
	"slices"

	"github.com/guildhall-hq/guildhall/core"
)

// ModelFileService keeps track of the models in the cache, whoever put them there.
type ModelFileService[F ModelFileRepository] struct {
	files     F
	cache     ModelCache
	inspector Inspector
	runner    *core.Runner
}

// ModelFileDeps is what a [ModelFileService] needs besides its repository.
type ModelFileDeps struct {
	Runner    *core.Runner
	Cache     ModelCache
	Inspector Inspector
}

// NewModelFileService returns a ModelFileService.
func NewModelFileService[F ModelFileRepository](files F, deps ModelFileDeps) *ModelFileService[F] {
	return &ModelFileService[F]{files: files, cache: deps.Cache, inspector: deps.Inspector, runner: deps.Runner}
}

// List looks at the cache and returns its models, in the order they were found. The operator
// may. It fails with [ErrCacheUnavailable], [core.ErrInvalidInput] or [core.ErrInvalidCursor].
func (s *ModelFileService[F]) List(ctx context.Context, actor core.ActorContext, page core.PageRequest) (core.Page[ModelFile], error) {
	if err := s.Discover(ctx, actor); err != nil {
		return core.Page[ModelFile]{}, err
	}
	return core.Read(ctx, s.runner, actor, OpListModelFiles, func(ctx context.Context) (core.Page[ModelFile], error) {
		files, err := s.files.List(ctx, "")
		if err != nil {
			return core.Page[ModelFile]{}, err
		}
		return core.PageOf(OpListModelFiles, page, files)
	})
}

// Usable returns the cached models of one repo or, if it is empty, of all, but for those
// known to be corrupt. Members may. It fails with [ErrCacheUnavailable].
func (s *ModelFileService[F]) Usable(ctx context.Context, actor core.ActorContext, repo Repo) ([]CachedFile, error) {
	cached, known, err := s.look(ctx, actor, OpListModels, repo)
	return slices.DeleteFunc(cached, func(file CachedFile) bool {
		return slices.ContainsFunc(known, func(k ModelFile) bool { return k.CachedFile == file.identity() && k.Status == FileFailed })
	}), err
}

// DiscoveryDue reports whether Discover has anything to do. The operator may.
func (s *ModelFileService[F]) DiscoveryDue(ctx context.Context, actor core.ActorContext) (bool, error) {
	cached, known, err := s.look(ctx, actor, opKeepCache, "")
	added, gone := compareFiles(cached, known)
	return len(added)+len(gone) > 0, err
}

// Discover queues each new file for inspection, and forgets those that are gone. The
// operator may. It fails with [ErrCacheUnavailable].
func (s *ModelFileService[F]) Discover(ctx context.Context, actor core.ActorContext) error {
	cached, known, err := s.look(ctx, actor, opKeepCache, "")
	added, gone := compareFiles(cached, known)
	if len(added)+len(gone) == 0 {
		return err
	}
	return core.Do(ctx, s.runner, actor, opKeepCache, func(ctx context.Context, w *core.Work) error {
		for _, file := range gone {
			if err := s.files.Delete(ctx, file); err != nil {
				return err
			}
		}
		for _, cached := range added {
			file := ModelFile{ID: ModelFileID(w.NewID()), CachedFile: cached, Status: FilePending}
			if err := s.files.Add(ctx, file); err != nil {
				return err
			}
			JobInspectModel.Enqueue(w, file.ID)
		}
		return nil
	})
}

// Inspect reads a file's metadata, or marks the file as failed. Only the system may.
func (s *ModelFileService[F]) Inspect(ctx context.Context, actor core.ActorContext, id ModelFileID) error {
	cached, known, err := s.look(ctx, actor, opKeepCache, "")
	i := slices.IndexFunc(known, func(file ModelFile) bool { return file.ID == id })
	if i < 0 {
		return err
	}
	file := known[i]
	if i = slices.IndexFunc(cached, func(c CachedFile) bool { return c.identity() == file.CachedFile }); i < 0 {
		return s.Discover(ctx, actor)
	}
	file = file.inspected(s.inspector.Inspect(cached[i].Path))
	return core.Do(ctx, s.runner, actor, opKeepCache, func(ctx context.Context, _ *core.Work) error { return s.files.Update(ctx, file) })
}

// look returns what is in the cache and what is known, or neither.
func (s *ModelFileService[F]) look(ctx context.Context, actor core.ActorContext, op core.Operation, repo Repo) ([]CachedFile, []ModelFile, error) {
	known, err := core.Read(ctx, s.runner, actor, op, func(ctx context.Context) ([]ModelFile, error) { return s.files.List(ctx, repo) })
	if err != nil {
		return nil, nil, err
	}
	cached, err := s.cache.List(repo)
	if err != nil {
		return nil, nil, ErrCacheUnavailable.WithCause(err)
	}
	return cached, known, nil
}
