package rest_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/settings"
)

const adminLogin = "Cookie: guildhall_session=admin"

func TestKeyIsPreferredAndNeverFallsBackOnTheCookie(t *testing.T) {
	s := setup{}.start(t)
	for authorization, want := range map[string]core.Role{
		"":               core.RoleAdmin,
		"Bearer viewer":  core.RoleViewer,
		"bearer  viewer": core.RoleViewer,
		"Bearer unknown": "",
		"Basic viewer":   "",
		"viewer":         "",
	} {
		wantEqual(t, s.probe(adminLogin, "Authorization: "+authorization).Role, want)
	}
}

func TestCrossOriginWritesAreRefused(t *testing.T) {
	s := setup{settings: map[settings.Key]string{settings.KeyPublicURL: "https://guildhall.example.com"}}.start(t)
	const elsewhere = "Origin: https://elsewhere.example.com"

	for _, header := range []string{elsewhere, "Origin: null", "Origin: http://guildhall.example.com", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Site: same-site"} {
		wantProblem(t, s.send(http.MethodPost, probePath, adminLogin, header), 403, "CROSS_ORIGIN")
	}
	for _, header := range []string{"Origin: http://" + s.addr, "Origin: https://guildhall.example.com", "Sec-Fetch-Site: same-origin"} {
		s.probe(adminLogin, header)
	}
	s.probe(elsewhere, "Authorization: Bearer admin")
	wantEqual(t, s.send(http.MethodGet, "/openapi.json", elsewhere).status, http.StatusOK)
}

func TestForwardedAddressIsBelievedOnlyFromTrustedProxies(t *testing.T) {
	direct := setup{}.start(t)
	wantEqual(t, direct.probe("X-Forwarded-For: 192.0.2.1", "X-Real-Ip: 192.0.2.1").Client, "127.0.0.1")

	otherProxy := setup{settings: map[settings.Key]string{settings.KeyTrustedProxies: "198.51.100.0/24"}}.start(t)
	wantEqual(t, otherProxy.probe("X-Forwarded-For: 192.0.2.1").Client, "127.0.0.1")

	proxied := setup{settings: map[settings.Key]string{settings.KeyTrustedProxies: "127.0.0.1, 198.51.100.0/24"}}.start(t)
	for forwarded, want := range map[string]string{
		"192.0.2.1":                            "192.0.2.1",
		"203.0.113.9, 192.0.2.1, 198.51.100.7": "192.0.2.1",
		"2001:db8:1:2:3:4:5:6":                 "2001:db8:1:2::/64",
		"nonsense":                             "127.0.0.1",
	} {
		wantEqual(t, proxied.probe("X-Forwarded-For: "+forwarded).Client, want)
	}
}

func TestRateLimitIsPerMemberAndSparesHealthChecks(t *testing.T) {
	s := setup{settings: map[settings.Key]string{settings.KeyRateLimit: "2"}}.start(t)
	s.probe("Authorization: Bearer admin")
	s.clock.Advance(15 * time.Second)
	s.probe(adminLogin)

	limited := s.send(http.MethodPost, probePath, adminLogin)
	wantProblem(t, limited, 429, "RATE_LIMITED")
	wantEqual(t, limited.header.Get("Retry-After"), "45")

	s.probe()
	s.probe("Authorization: Bearer unknown")
	wantProblem(t, s.send(http.MethodPost, probePath), 429, "RATE_LIMITED")
	wantEqual(t, s.send(http.MethodGet, "/healthz").status, http.StatusOK)
	wantEqual(t, s.send(http.MethodGet, "/readyz").status, http.StatusOK)
	s.probe("Authorization: Bearer viewer")

	s.clock.Advance(45 * time.Second)
	s.probe(adminLogin)
}
