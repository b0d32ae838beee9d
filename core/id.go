package core

import "strings"

// ID is a ULID: 26 characters that sort by the time they were made.
type ID string

// OrgID identifies an org.
type OrgID ID

// UserID identifies a person or an agent. A person has the same one in every org.
type UserID ID

// ProjectID identifies a project.
type ProjectID ID

// CredentialID identifies an API key, a login or an app's grant.
type CredentialID ID

const (
	// SystemUserID stands for Guildhall itself in the audit log.
	SystemUserID UserID = "00000000000000000000000000"
	// InstallationOrgID is where the system acts when no org is concerned.
	// No org has this ID and no member can reach it.
	InstallationOrgID OrgID = "00000000000000000000000000"
)

const (
	idLength   = 26
	idAlphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
)

// Valid reports whether id has the form of a ULID.
func (id ID) Valid() bool {
	return len(id) == idLength && strings.Trim(string(id), idAlphabet) == ""
}
