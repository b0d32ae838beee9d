package hub

import (
	"cmp"
	"context"
	"crypto/sha1" //nolint:gosec // See verify.
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/guildhall-hq/guildhall/adapters/internal/durable"
	"github.com/guildhall-hq/guildhall/core/gateway"
)

const (
	copyBytes = 256 << 10
	// The cache is shared with the hub's other clients, which make it readable to all.
	folderMode = 0o755
	fileMode   = 0o644
)

// download is one turn at one file.
type download struct {
	*hub
	file     gateway.HubFile
	remote   remote
	report   func(gateway.Progress) error
	reported time.Time
	// furthest is the most of the file that has been received.
	furthest int64
}

func (d *download) attempt(ctx context.Context) (err error) {
	if d.remote, err = d.describe(ctx, d.file); err != nil {
		return err
	}
	folder := folderOf(d.file.Repo)
	locks := filepath.Join(d.Cache, ".locks", folder)
	if err := errors.Join(os.MkdirAll(locks, folderMode), os.MkdirAll(filepath.Join(d.Cache, folder, "blobs"), folderMode)); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(locks, d.remote.tag+".lock"))
	if _, err := lock.TryLockContext(ctx, lockPoll); err != nil {
		return err
	}
	defer lock.Close() //nolint:errcheck // The lock ends with its descriptor.
	// Whatever the names, nothing below can be written outside the repo's folder.
	root, err := os.OpenRoot(filepath.Join(d.Cache, folder))
	if err != nil {
		return err
	}
	defer root.Close() //nolint:errcheck // It was only read.
	blob := filepath.Join("blobs", d.remote.tag)
	if info, err := root.Stat(blob); err != nil || info.Size() != d.remote.size {
		if err := d.fetchBlob(ctx, root, blob); err != nil {
			return err
		}
	}
	if err := d.link(root, blob); err != nil {
		return err
	}
	return d.report(gateway.Progress{Done: d.remote.size, Total: d.remote.size})
}

func (d *download) fetchBlob(ctx context.Context, root *os.Root, blob string) error {
	incomplete := blob + ".incomplete"
	partial, err := root.OpenFile(incomplete, os.O_RDWR|os.O_CREATE, fileMode)
	if err != nil {
		return err
	}
	if err = d.receive(ctx, partial); err == nil {
		err = d.verify(ctx, partial)
	}
	if err := cmp.Or(err, partial.Sync(), partial.Close()); errors.Is(err, gateway.ErrHashMismatch) {
		return cmp.Or(root.Remove(incomplete), err)
	} else if err != nil {
		return err
	}
	if err := root.Rename(incomplete, blob); err != nil {
		return err
	}
	return durable.SyncFolder(filepath.Join(root.Name(), "blobs"))
}

// receive adds to partial what it lacks.
func (d *download) receive(ctx context.Context, partial *os.File) error {
	have, err := partial.Seek(0, io.SeekEnd)
	if err != nil || have == d.remote.size {
		return err
	}
	d.checks.Delete(partial.Name())
	if have > d.remote.size {
		have = 0
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(silenceTimeout, func() { cancel(errSilence) })
	defer watchdog.Stop()
	response, err := d.send(ctx, http.MethodGet, d.file, have)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusPartialContent {
		have = 0
	}
	if err := partial.Truncate(have); err != nil {
		return err
	}
	for buffer := make([]byte, copyBytes); have < d.remote.size; watchdog.Reset(silenceTimeout) {
		if err := d.progress(have); err != nil {
			return err
		}
		count, failure := response.Body.Read(buffer[:min(copyBytes, d.remote.size-have)])
		if _, err := partial.WriteAt(buffer[:count], have); err != nil {
			return err
		}
		have += int64(count)
		if d.furthest = max(d.furthest, have); failure != nil && have < d.remote.size {
			return transient{cause: cmp.Or(context.Cause(ctx), failure)}
		}
	}
	return nil
}

func (d *download) progress(done int64) error {
	if time.Since(d.reported) < reportInterval {
		return nil
	}
	d.reported = time.Now()
	return d.report(gateway.Progress{Done: done, Total: d.remote.size})
}

// check is a verification that has come as far as offset.
type check struct {
	digest hash.Hash
	offset int64
}

// verify hashes what is on the disk. For a large file that takes several turns.
func (d *download) verify(ctx context.Context, partial *os.File) error {
	earlier, _ := d.checks.LoadAndDelete(partial.Name())
	c, resumed := earlier.(check)
	if !resumed {
		c.digest = sha256.New()
		if len(d.remote.tag) == hex.EncodedLen(sha1.Size) {
			c.digest = sha1.New() //nolint:gosec // It is how git, and so the hub, names a small file.
			c.digest.Write(fmt.Appendf(nil, "blob %d\x00", d.remote.size))
		}
	}
	for buffer := make([]byte, copyBytes); c.offset < d.remote.size; {
		if err := cmp.Or(ctx.Err(), d.progress(d.remote.size)); err != nil {
			d.checks.Store(partial.Name(), c)
			return err
		}
		count, err := partial.ReadAt(buffer[:min(copyBytes, d.remote.size-c.offset)], c.offset)
		if err != nil {
			return err
		}
		c.digest.Write(buffer[:count])
		c.offset += int64(count)
	}
	if hex.EncodeToString(c.digest.Sum(nil)) != d.remote.tag {
		return gateway.ErrHashMismatch
	}
	return nil
}

// link gives a blob its name in the commit's snapshot, and points the revision at that.
func (d *download) link(root *os.Root, blob string) error {
	name, ref := filepath.Join("snapshots", d.remote.commit, d.file.Filename), filepath.Join("refs", d.file.Revision)
	target, err := filepath.Rel(filepath.Dir(name), blob)
	if err := errors.Join(err, root.MkdirAll(filepath.Dir(name), folderMode), root.MkdirAll(filepath.Dir(ref), folderMode)); err != nil {
		return err
	}
	if err := root.Remove(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Windows allows few users a symbolic link.
	if err := root.Symlink(target, name); err != nil && root.Link(blob, name) != nil {
		return err
	}
	if d.file.Revision == d.remote.commit {
		return nil
	}
	return root.WriteFile(ref, []byte(d.remote.commit), fileMode)
}
