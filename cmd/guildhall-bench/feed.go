package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"path/filepath"
	"strconv"
	"time"

	"github.com/guildhall-hq/guildhall/adapters/store"
	"github.com/guildhall-hq/guildhall/adapters/store/forumstore"
	"github.com/guildhall-hq/guildhall/adapters/system"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/forum"
)

const (
	// forumAge leaves even the small forum more than a page of posts a day.
	forumAge = 90 * 24 * time.Hour
	// laterPage is the page that the cursor of a feed is measured on.
	laterPage = 2
)

var feeds = []string{"hot", "new", "top", "top&time=month", "top&time=week", "top&time=day"}

// measureFeed compares a page of each feed with the same page over ten times the posts.
func measureFeed(ctx context.Context, opts options, dir string) (err error) {
	sizes := [2]int{opts.posts, opts.posts * growthFactor}
	var subjects [2]*subject
	for i, size := range sizes {
		data := filepath.Join(dir, strconv.Itoa(size))
		if subjects[i], err = startGuildhall(ctx, opts, data); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, subjects[i].stop()) }()
		if err := subjects[i].loadPosts(ctx, store.Config{Dir: data, URL: core.Secret(opts.databaseURL(data))}, size); err != nil {
			return err
		}
	}
	fmt.Printf("pages of 50 a second, by posts held\n%-24s %10d %10d %6s\n", "", sizes[0], sizes[1], "cost")
	for _, feed := range feeds {
		for _, page := range []int{1, laterPage} {
			var sides [2]side
			for i, s := range subjects {
				if sides[i], err = s.reading(ctx, feed, page); err != nil {
					return err
				}
			}
			small, large, err := compare(ctx, opts, sides[0], sides[1])
			if err != nil {
				return err
			}
			fmt.Printf("%-24s %10.0f %10.0f %6.2f\n", fmt.Sprint(feed, ", page ", page), small, large, small/large)
		}
	}
	return nil
}

// loadPosts goes through the store, since no route can date a post in the past.
// Posts are evenly spread in time, and their scores follow Zipf's law.
func (s *subject) loadPosts(ctx context.Context, database store.Config, count int) (err error) {
	var me struct {
		OrgID  core.OrgID  `json:"org_id"`
		UserID core.UserID `json:"user_id"`
	}
	if err := s.do(ctx, get("/me"), &me); err != nil {
		return err
	}
	db, err := store.Open(ctx, database, slog.Default())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	posts, ids, began := forumstore.NewPosts(db), system.NewIDs(), time.Now().Add(-forumAge)
	return forEach(ctx, count, func(ctx context.Context, n int) error {
		at := core.Instant(began.Add(forumAge / time.Duration(count) * time.Duration(n)))
		scores := rand.NewZipf(rand.New(rand.NewPCG(uint64(n), 1)), 1.5, 1, 1000) //nolint:gosec // It must repeat.
		_, content := ticketText(n)
		return db.Write(ctx, me.OrgID, func(ctx context.Context) error {
			return posts.Create(ctx, forum.Post{
				ID: forum.PostID(ids.NewID(at)), OrgID: me.OrgID, AuthorID: me.UserID, AuthorKind: core.ActorPerson,
				Content: content, Version: 1, CreatedAt: at, UpdatedAt: at,
				Score: int(scores.Uint64()), //nolint:gosec // At most 1000.
			})
		})
	})
}

// reading returns the side that reads one page of a feed, which must be full.
func (s *subject) reading(ctx context.Context, feed string, page int) (side, error) {
	var (
		read call
		got  struct {
			NextCursor string `json:"next_cursor"`
		}
	)
	for range page {
		read, got.NextCursor = get("/forum/posts?sort="+feed+"&cursor="+got.NextCursor), ""
		if err := s.do(ctx, read, &got); err != nil {
			return side{}, err
		}
		if got.NextCursor == "" {
			return side{}, fmt.Errorf("too few posts to fill page %d of %s", page, feed)
		}
	}
	return side{client: s.client, workload: func(int) call { return read }}, nil
}
