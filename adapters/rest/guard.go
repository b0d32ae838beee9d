package rest

import (
	"cmp"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/guildhall-hq/guildhall/adapters/rest/internal/route"
	"github.com/guildhall-hq/guildhall/core"
)

// ipv6NetworkBits is how much of an IPv6 address one customer usually cannot change.
const ipv6NetworkBits = 64

// guard works out who is calling, and refuses cross-origin writes and floods.
// Whether the caller may do what they ask is for services to say.
func (s *server) guard(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		if c.Path() == healthPath || c.Path() == readinessPath {
			return next(c)
		}
		call, values := route.CallIn(c.Request().Context()), s.deps.Settings.Values()
		call.Client = clientOf(s.clientIP(call.HTTP))
		call.PublicURL = values.PublicURL
		// A false claim of HTTPS only gets the claimant a cookie that they cannot use.
		call.HTTPS = strings.HasPrefix(values.PublicURL, "https:") || c.Scheme() == "https"
		if s.isCrossOriginWrite(call.HTTP, values.PublicURL) {
			return route.ErrCrossOrigin
		}
		call.Actor, call.AuthFailure = s.authenticate(call)
		call.Reauthenticate = func() (core.ActorContext, error) { return s.authenticate(call) }
		if values.RateLimit > 0 {
			caller := cmp.Or(string(call.Actor.OrgID)+string(call.Actor.UserID), call.Client)
			if wait := s.limiter.Take(caller, values.RateLimit, time.Minute); wait > 0 {
				return core.ErrRateLimited.WithRetryAfter(wait)
			}
		}
		return next(c)
	}
}

// authenticate never falls back on the cookie when there is an Authorization header.
func (s *server) authenticate(call *route.Call) (core.ActorContext, error) {
	if header := call.HTTP.Header.Get("Authorization"); header != "" {
		scheme, key, _ := strings.Cut(header, " ")
		if !strings.EqualFold(scheme, "Bearer") {
			return core.ActorContext{}, core.ErrUnauthenticated.WithMessage("send the key as Authorization: Bearer guild_...")
		}
		return s.deps.Auth.AuthenticateKey(call.HTTP.Context(), core.Secret(strings.TrimSpace(key)))
	}
	if key := call.HTTP.Header.Get("X-Api-Key"); key != "" && call.IsModelAPI() {
		return s.deps.Auth.AuthenticateKey(call.HTTP.Context(), core.Secret(key))
	}
	if token := call.LoginToken(); token != "" {
		return s.deps.Auth.AuthenticateSession(call.HTTP.Context(), token)
	}
	return core.ActorContext{}, core.ErrUnauthenticated
}

// isCrossOriginWrite lets a bearer key pass, since a browser never adds one by itself.
func (s *server) isCrossOriginWrite(r *http.Request, publicURL string) bool {
	if strings.HasPrefix(r.Header.Get("Authorization"), "Bearer ") || (publicURL != "" && r.Header.Get("Origin") == publicURL) {
		return false
	}
	return s.origins.Check(r) != nil
}

// clientIPExtractor believes X-Forwarded-For only as far as trusted proxies wrote it.
func clientIPExtractor(proxies []netip.Prefix) echo.IPExtractor {
	if len(proxies) == 0 {
		return echo.ExtractIPDirect()
	}
	trust := []echo.TrustOption{echo.TrustLoopback(false), echo.TrustLinkLocal(false), echo.TrustPrivateNet(false)}
	for _, proxy := range proxies {
		trust = append(trust, echo.TrustIPRange(&net.IPNet{IP: proxy.Addr().AsSlice(), Mask: net.CIDRMask(proxy.Bits(), proxy.Addr().BitLen())}))
	}
	return echo.ExtractIPFromXFFHeader(trust...)
}

func clientOf(ip string) string {
	if address, err := netip.ParseAddr(ip); err == nil && address.Unmap().Is6() {
		return netip.PrefixFrom(address, ipv6NetworkBits).Masked().String()
	}
	return ip
}
