// Package settings works out how an installation is configured, and lets its
// operator change some of that while it runs.
//
// # Vocabulary
//
// A setting has a key, such as rate_limit. A layer is the values that one source
// gives. A live setting is one that applies without a restart; only those can be
// kept in the database, and so be set through the API.
//
// # Invariants
//
//   - The highest source that gives a value decides it: system file, flag,
//     environment, database, user file, default.
//   - Every value of every layer is checked, also one that a higher layer hides.
//   - A secret leaves this package only in [Values]. Entries, changes, errors
//     and audit entries show it masked.
package settings
