package main

import (
	"context"
	"errors"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"
)

// With -postgres, each data folder has a database that is named after it. Without, these do nothing.

var notInName = regexp.MustCompile(`\W`)

func databaseName(dir string) string {
	return notInName.ReplaceAllString(strings.TrimPrefix(dir, filepath.Clean(os.TempDir())+string(filepath.Separator))+"/", "_")
}

func (o options) databaseURL(dir string) string {
	address, err := url.Parse(o.postgres)
	if err != nil || o.postgres == "" {
		return o.postgres
	}
	address.Path = "/" + databaseName(dir)
	return address.String()
}

func (o options) createDatabase(ctx context.Context, dir string) error {
	return onPostgres(ctx, o.postgres, func(conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "CREATE DATABASE "+databaseName(dir))
		return err
	})
}

// analyze does at once what autovacuum would soon after a load.
func (o options) analyze(ctx context.Context, dir string) error {
	return onPostgres(ctx, o.databaseURL(dir), func(conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "VACUUM ANALYZE")
		return err
	})
}

// dropDatabases drops those of a folder and of the folders in it.
func (o options) dropDatabases(ctx context.Context, dir string) error {
	ctx = context.WithoutCancel(ctx)
	return onPostgres(ctx, o.postgres, func(conn *pgx.Conn) error {
		rows, _ := conn.Query(ctx, "SELECT datname FROM pg_database WHERE starts_with(datname, $1)", databaseName(dir)) // CollectRows has its error.
		names, err := pgx.CollectRows(rows, pgx.RowTo[string])
		for _, name := range names {
			_, failure := conn.Exec(ctx, "DROP DATABASE "+name)
			err = errors.Join(err, failure)
		}
		return err
	})
}

func onPostgres(ctx context.Context, address string, use func(*pgx.Conn) error) error {
	if address == "" {
		return nil
	}
	conn, err := pgx.Connect(ctx, address)
	if err != nil {
		return err
	}
	return errors.Join(use(conn), conn.Close(ctx))
}
