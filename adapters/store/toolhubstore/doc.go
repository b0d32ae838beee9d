// Package toolhubstore keeps the tool hub in SQLite or PostgreSQL, with every secret sealed.
package toolhubstore
