package forumstore

import (
	"cmp"
	"context"
	"slices"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

// memberKey is the primary key of a table that has one row for each member.
var memberKey = []string{"org_id", "user_id"}

// ofMember starts a statement on one member's rows.
func ofMember(ctx context.Context, db *store.DB, org core.OrgID, user core.UserID) *gorm.DB {
	return sqldb.InOrg(ctx, db, org).Where(sqldb.Expr("user_id = ?", user))
}

type profiles struct{ db *store.DB }

// NewProfiles returns the repository of profiles.
func NewProfiles(db *store.DB) forum.ProfileRepository { return profiles{db: db} }

// Ensure must not lock a profile that exists: two members who vote for each other would deadlock.
func (s profiles) Ensure(ctx context.Context, org core.OrgID, member forum.Member) error {
	row := profileRow{OrgID: org, UserID: member.UserID, Name: member.Name, Kind: member.Kind}
	return sqldb.Query(ctx, s.db).Clauses(clause.OnConflict{DoNothing: true}).Create(&row).Error
}

func (s profiles) Get(ctx context.Context, org core.OrgID, user core.UserID) (forum.Profile, error) {
	profile, err := sqldb.One[profileRow](ofMember(ctx, s.db, org, user), forum.ErrMemberNotFound)
	if err != nil {
		return forum.Profile{}, err
	}
	found := []forum.Profile{profile}
	err = s.addBadges(ctx, org, found)
	return found[0], err
}

func (s profiles) List(ctx context.Context, org core.OrgID, window core.Window) ([]forum.Profile, error) {
	found, err := sqldb.All[profileRow](sqldb.HighestFirst(sqldb.InOrg(ctx, s.db, org), "karma", "user_id", window))
	if err != nil {
		return nil, err
	}
	return found, s.addBadges(ctx, org, found)
}

func (s profiles) addBadges(ctx context.Context, org core.OrgID, to []forum.Profile) error {
	users := make([]core.UserID, len(to))
	for i, profile := range to {
		users[i] = profile.UserID
	}
	var rows []badgeRow
	err := sqldb.InOrg(ctx, s.db, org).Where("user_id IN ?", users).Find(&rows).Error
	// Sorted here, since the databases collate text differently.
	slices.SortFunc(rows, func(a, b badgeRow) int { return cmp.Compare(a.Label, b.Label) })
	for _, row := range rows {
		profile := &to[slices.Index(users, row.UserID)]
		profile.Badges = append(profile.Badges, row.Label)
	}
	return err
}

type profileRow struct {
	OrgID   core.OrgID
	UserID  core.UserID
	Name    string
	Kind    core.ActorKind
	Karma   int
	Credits int
}

func (profileRow) TableName() string { return "forum_profiles" }

func (r profileRow) Entity() forum.Profile {
	return forum.Profile{UserID: r.UserID, Name: r.Name, Kind: r.Kind, Balance: forum.Balance{Karma: r.Karma, Credits: r.Credits}}
}
