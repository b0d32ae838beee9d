// Package trackerstore keeps the tracker's data in SQL.
package trackerstore
