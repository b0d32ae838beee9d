package bridge

import (
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
)

type identityPolicy struct{ live *settings.Live }

// NewIdentityPolicy returns the settings about ways in, as they stand at each use.
func NewIdentityPolicy(live *settings.Live) identity.PolicySource { return identityPolicy{live: live} }

func (b identityPolicy) Policy() identity.Policy {
	values := b.live.Values()
	return identity.Policy{
		Issuer:                  identity.Issuer(values.OIDCIssuer),
		ProviderName:            values.OIDCName,
		Client:                  identity.ProviderClient{ID: identity.ClientID(values.OIDCClientID), Secret: values.OIDCClientSecret},
		PublicURL:               values.PublicURL,
		HomeOrg:                 identity.Slug(values.OIDCOrg),
		AllowedDomains:          values.OIDCAllowedDomains,
		NewcomerRole:            values.OIDCRole,
		PasswordsOff:            !values.PasswordLogin,
		AccessRequestsPerMinute: values.AccessRequestRateLimit,
	}
}
