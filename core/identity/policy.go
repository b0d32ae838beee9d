package identity

import (
	"slices"
	"strings"

	"github.com/guildhall-hq/guildhall/core"
)

// Policy is what the operator has decided about ways in. The zero value allows
// passwords and nothing else.
type Policy struct {
	// Issuer is empty without single sign-on.
	Issuer       Issuer
	ProviderName string
	// Client has no ID when the installation is to register one.
	Client    ProviderClient
	PublicURL string
	// HomeOrg is where newcomers go; empty for the installation's first org.
	HomeOrg Slug
	// AllowedDomains are in lower case. Their people join HomeOrg with NewcomerRole.
	AllowedDomains []string
	NewcomerRole   core.Role
	// PasswordsOff counts only while there is an Issuer, so that one way in remains.
	PasswordsOff bool
	// AccessRequestsPerMinute limits each client address. Zero is no limit.
	AccessRequestsPerMinute int
}

// LoginMethods says how people can log in.
type LoginMethods struct {
	Password bool
	// Provider is the name of the sign-on provider, or empty if there is none.
	Provider string
}

func (p Policy) methods() LoginMethods {
	if p.Issuer == "" {
		return LoginMethods{Password: true}
	}
	return LoginMethods{Password: !p.PasswordsOff, Provider: p.ProviderName}
}

func (p Policy) allowsDomainOf(email core.Email) bool {
	_, domain, _ := strings.Cut(string(email), "@")
	return slices.Contains(p.AllowedDomains, domain)
}

func requirePasswords(source PolicySource) error {
	if source != nil && !source.Policy().methods().Password {
		return ErrPasswordLoginOff
	}
	return nil
}
