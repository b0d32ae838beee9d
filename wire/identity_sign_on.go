package wire

import (
	"context"
	"errors"

	"github.com/google/wire"

	"github.com/guildhall-hq/guildhall/adapters/bridge"
	"github.com/guildhall-hq/guildhall/adapters/openid"
	"github.com/guildhall-hq/guildhall/adapters/store/identitystore"
	"github.com/guildhall-hq/guildhall/adapters/tokencache"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/core/settings"
)

// signOnSet is the part of identity that has to do with the provider and with outside apps.
var signOnSet = wire.NewSet(
	identitystore.NewSignOns, identitystore.NewLinks, identitystore.NewAppInstances, identitystore.NewNewcomers,
	identitystore.NewLinkPurger, identitystore.NewOrgFinder, identitystore.NewAccessRequests, identitystore.NewAppGrants,
	bridge.NewIdentityPolicy, signOnProvider, tokencache.New,
	identity.NewRelyingParty, wire.Struct(new(identity.RelyingPartyDeps), "*"),
	identity.NewAdmissions, wire.Struct(new(identity.AdmissionsDeps), "*"),

	newSignOnService, wire.Struct(new(identity.SignOnDeps), "*"),
	newLinkService, wire.Struct(new(identity.LinkDeps), "*"),
	newAppInstanceService, wire.Struct(new(identity.AppInstanceDeps), "*"),
	newNewcomerService, wire.Struct(new(identity.NewcomerDeps), "*"),
	newAccessRequestService, wire.Struct(new(identity.AccessRequestDeps), "*"),
	newAppGrantService, wire.Struct(new(identity.AppGrantDeps), "*"),
)

type (
	signOnService        = identity.SignOnService[identity.SignOnRepository, identity.SessionRepository, identity.AccountRepository]
	linkService          = identity.LinkService[identity.LinkRepository, identity.AccountRepository]
	appInstanceService   = identity.AppInstanceService[identity.AppInstanceRepository]
	newcomerService      = identity.NewcomerService[identity.NewcomerRepository]
	accessRequestService = identity.AccessRequestService[identity.AccessRequestRepository, identity.AppGrantRepository]
	appGrantService      = identity.AppGrantService[identity.AppGrantRepository]
)

func newSignOnService(signOns identity.SignOnRepository, sessions identity.SessionRepository, accounts identity.AccountRepository, deps identity.SignOnDeps) *signOnService {
	return identity.NewSignOnService(signOns, sessions, accounts, deps)
}

func newLinkService(links identity.LinkRepository, accounts identity.AccountRepository, deps identity.LinkDeps) *linkService {
	return identity.NewLinkService(links, accounts, deps)
}

func newAppInstanceService(instances identity.AppInstanceRepository, deps identity.AppInstanceDeps) *appInstanceService {
	return identity.NewAppInstanceService(instances, deps)
}

func newNewcomerService(newcomers identity.NewcomerRepository, deps identity.NewcomerDeps) *newcomerService {
	return identity.NewNewcomerService(newcomers, deps)
}

func newAccessRequestService(requests identity.AccessRequestRepository, grants identity.AppGrantRepository, deps identity.AccessRequestDeps) *accessRequestService {
	return identity.NewAccessRequestService(requests, grants, deps)
}

func newAppGrantService(grants identity.AppGrantRepository, deps identity.AppGrantDeps) *appGrantService {
	return identity.NewAppGrantService(grants, deps)
}

func signOnProvider(live *settings.Live, clock core.Clock) identity.Provider {
	values := live.Values()
	return openid.New(openid.Config{
		Issuer: identity.Issuer(values.OIDCIssuer), Scopes: values.OIDCScopes, AuthParams: values.OIDCAuthParams, RegistrationToken: values.OIDCRegistrationToken,
	}, clock)
}

// checkAppInstance keeps a node from starting on a registration that it cannot make sense of.
func checkAppInstance(ctx context.Context, instances *appInstanceService) error {
	if _, err := instances.Get(ctx, core.SystemActor(core.InstallationOrgID)); !errors.Is(err, identity.ErrAppInstanceNotFound) {
		return err
	}
	return nil
}
