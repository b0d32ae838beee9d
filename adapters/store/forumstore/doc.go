// Package forumstore keeps the forum's data in SQL.
package forumstore
