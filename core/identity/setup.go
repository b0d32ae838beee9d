package identity

import (
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

const foundingKeyName = "first key"

// FoundOrg describes a new org and its owner. Name, the owner's, defaults to the
// first part of the address.
type FoundOrg struct {
	OrgName  string
	Email    core.Email
	Name     string
	Password core.Secret
}

// Founding is a new org, its owner, and an API key with all the owner's scopes.
type Founding struct {
	Org    Org
	Owner  Member
	APIKey IssuedAPIKey
}

func (in FoundOrg) checked() (FoundOrg, error) {
	var check core.Check
	in.OrgName = checkName(&check, "org_name", in.OrgName)
	in.Email = check.Email("email", in.Email)
	in.Name = checkPersonName(&check, in.Name, in.Email)
	checkPassword(&check, "password", in.Password)
	return in, check.Err()
}

// checkPersonName gives a person who names nobody the first part of their address.
func checkPersonName(check *core.Check, name string, email core.Email) string {
	if name = check.Line("name", name, 0, maxNameLength); name != "" {
		return name
	}
	name, _, _ = strings.Cut(string(email), "@")
	return string([]rune(name)[:min(len([]rune(name)), maxNameLength)])
}
