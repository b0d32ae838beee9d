// Package identityrest serves the identity module over HTTP.
package identityrest

import (
	"github.com/danielgtaylor/huma/v2"

	"github.com/guildhall-hq/guildhall/adapters/rest"
)

// Services is what the identity routes call.
type Services struct {
	Setup    Setup
	Logins   Logins
	Accounts Accounts
	Orgs     Orgs
	Members  Members
	Agents   Agents
	Invites  Invites
	APIKeys  APIKeys
	Sessions Sessions

	SignOns        SignOns
	Links          Links
	AppInstances   AppInstances
	Newcomers      Newcomers
	AccessRequests AccessRequests
	AppGrants      AppGrants
}

// New returns the identity module's routes.
func New(services Services) rest.Routes {
	return func(api huma.API) {
		setupHandlers{services.Setup}.register(api)
		loginHandlers{services.Logins, services.Accounts}.register(api)
		orgHandlers{services.Orgs}.register(api)
		memberHandlers{services.Members}.register(api)
		agentHandlers{services.Agents}.register(api)
		inviteHandlers{services.Invites}.register(api)
		apiKeyHandlers{services.APIKeys}.register(api)
		sessionHandlers{services.Sessions}.register(api)
		signOnHandlers{services.SignOns, services.Links, services.AppInstances}.register(api)
		newcomerHandlers{services.Newcomers}.register(api)
		accessRequestHandlers{services.AccessRequests}.register(api)
		appGrantHandlers{services.AppGrants}.register(api)
	}
}
