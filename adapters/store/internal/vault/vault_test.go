package vault_test

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/secrets"
	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/vault"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

// fixture is an installation with one table of secrets, as a module would declare it.
type fixture struct {
	t     *testing.T
	db    *store.DB
	keys  secrets.KeyStore
	cells []vault.Cell
}

func each(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, config store.Config) {
		f := &fixture{t: t, db: storetest.Open(t, config), keys: secrets.InFile(filepath.Join(config.Dir, "master.key"))}
		f.exec("CREATE TABLE notes (org_id TEXT, id TEXT, sealed_text TEXT, PRIMARY KEY (org_id, id))")
		if config.URL != "" {
			f.exec("CALL confine_to_org('notes')")
			f.exec("CALL allow_key_rotation('notes')")
		}
		test(t, f)
	})
}

func (f *fixture) exec(statement string) {
	storetest.Must(f.t, f.db.Write(f.t.Context(), core.InstallationOrgID, func(ctx context.Context) error {
		return sqldb.Query(ctx, f.db).Exec(statement).Error
	}))
}

func (f *fixture) open(keys secrets.KeyStore) *vault.Vault {
	v, err := vault.Open(f.t.Context(), f.db, keys)
	storetest.Must(f.t, err)
	return v
}

// store seals, each in an org of its own, notes whose text is their ID.
func (f *fixture) store(v *vault.Vault, count int) error {
	for range count {
		cell := vault.Cell{Table: "notes", Column: "sealed_text", OrgID: storetest.NewID[core.OrgID](), ID: storetest.NewID[core.ID]()}
		err := f.db.Write(f.t.Context(), cell.OrgID, func(ctx context.Context) error {
			sealed, err := vault.Seal(ctx, v, cell, core.Secret(cell.ID))
			return cmp.Or(err, sqldb.Query(ctx, f.db).Exec("INSERT INTO notes VALUES (?, ?, ?)", cell.OrgID, cell.ID, sealed).Error)
		})
		if err != nil {
			return err
		}
		f.cells = append(f.cells, cell)
	}
	return nil
}

func (f *fixture) wantAllReadable(v *vault.Vault) {
	f.t.Helper()
	for _, cell := range f.cells {
		var sealed string
		storetest.Must(f.t, f.db.Read(f.t.Context(), cell.OrgID, func(ctx context.Context) error {
			return sqldb.Query(ctx, f.db).Raw("SELECT sealed_text FROM notes WHERE id = ?", cell.ID).Scan(&sealed).Error
		}))
		text, err := vault.Unseal(v, cell, &sealed)
		storetest.Must(f.t, err)
		storetest.WantEqual(f.t, text.Reveal(), string(cell.ID))
		for _, moved := range []vault.Cell{
			{Table: cell.Table, Column: cell.Column, OrgID: cell.OrgID, ID: "another"},
			{Table: cell.Table, Column: cell.Column, OrgID: "another", ID: cell.ID},
			{Table: cell.Table, Column: "sealed_other", OrgID: cell.OrgID, ID: cell.ID},
		} {
			if _, err := vault.Unseal(v, moved, &sealed); err == nil {
				f.t.Fatalf("the secret of %v opened in %v", cell, moved)
			}
		}
	}
}

func (f *fixture) heldKeys() []secrets.Key {
	keys, err := f.keys.Load()
	storetest.Must(f.t, err)
	return keys
}

func TestAWrongOrMissingKeyIsRefusedAndNotReplaced(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		storetest.Must(t, f.store(f.open(f.keys), 1))
		elsewhere := secrets.InFile(filepath.Join(t.TempDir(), "master.key"))
		for _, held := range [][]secrets.Key{nil, {secrets.NewKey()}} {
			if held != nil {
				storetest.Must(t, elsewhere.Save(held))
			}
			if _, err := vault.Open(t.Context(), f.db, elsewhere); err == nil {
				t.Fatalf("it opened with %d wrong keys", len(held))
			}
			after, err := elsewhere.Load()
			storetest.Must(t, err)
			storetest.WantEqual(t, len(after), len(held))
		}
		f.wantAllReadable(f.open(f.keys))
	})
}

func TestNodesThatStartTogetherMakeOneKey(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		storetest.Must(t, errors.Join(storetest.Race(4, func(int) error {
			_, err := vault.Open(t.Context(), f.db, f.keys)
			return err
		})...))
		storetest.WantEqual(t, len(f.heldKeys()), 1)
		f.open(f.keys)
	})
}

func TestARunningServerFollowsARotation(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		server, command := f.open(f.keys), f.open(f.keys)
		storetest.Must(t, f.store(server, 10))
		old := f.heldKeys()[0]

		storetest.Must(t, errors.Join(storetest.Race(2, func(i int) (err error) {
			if i == 0 {
				return f.store(server, 40)
			}
			_, err = vault.Rotate(t.Context(), command)
			return err
		})...))

		if held := f.heldKeys(); len(held) != 1 || held[0].ID() == old.ID() {
			t.Fatalf("%d keys are held, the first new: %t", len(held), held[0].ID() != old.ID())
		}
		f.wantAllReadable(server)
		f.wantAllReadable(f.open(f.keys))
	})
}

// countdown is a context that ends after it has been asked a number of times.
type countdown struct {
	context.Context
	left atomic.Int32
	end  context.CancelFunc
}

func (c *countdown) Value(key any) any {
	if c.left.Add(-1) < 0 {
		c.end()
	}
	return c.Context.Value(key)
}

func TestARotationCanBeCutAnywhereAndResumed(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		storetest.Must(t, f.store(f.open(f.keys), 6))
		cutMidway := false
		for patience, finished := int32(1), false; !finished; patience += 7 {
			ctx, cancel := context.WithCancel(t.Context())
			cut := &countdown{Context: ctx, end: cancel}
			cut.left.Store(patience)
			resealed, err := vault.Rotate(cut, f.open(f.keys))
			cancel()
			finished, cutMidway = err == nil, cutMidway || (err != nil && resealed > 0)
			f.wantAllReadable(f.open(f.keys))
		}
		storetest.WantEqual(t, cutMidway, true)
		storetest.WantEqual(t, len(f.heldKeys()), 1)
	})
}

func TestAKeyInASettingRotatesToTheFirstOfTwo(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		old, next := core.Secret(strings.Repeat("A", 43)+"="), core.Secret("B"+strings.Repeat("A", 42)+"=")
		storetest.Must(t, f.store(f.open(secrets.InSetting(old)), 3))
		if _, err := vault.Rotate(t.Context(), f.open(secrets.InSetting(old))); err == nil {
			t.Fatal("it rotated with no new key")
		}

		resealed, err := vault.Rotate(t.Context(), f.open(secrets.InSetting(next+","+old)))

		storetest.Must(t, err)
		storetest.WantEqual(t, resealed, 3)
		f.wantAllReadable(f.open(secrets.InSetting(next)))
	})
}

func TestARotationKeepsTheOldKeyForATableThatItCannotSee(t *testing.T) {
	each(t, func(t *testing.T, f *fixture) {
		if sqldb.DialectOf(f.db) != sqldb.Postgres {
			t.Skip("only row-level security hides rows")
		}
		storetest.Must(t, f.store(f.open(f.keys), 1))
		f.exec("DROP POLICY for_key_rotation ON notes")
		if _, err := vault.Rotate(t.Context(), f.open(f.keys)); err == nil {
			t.Fatal("it finished")
		}
		f.wantAllReadable(f.open(f.keys))
	})
}
