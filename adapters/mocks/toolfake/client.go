package toolfake

import (
	"net/http"
	"net/netip"

	"github.com/guildhall-hq/guildhall/adapters/egress"
)

// Client returns the guarded client, allowed to reach the fakes.
func Client() *http.Client {
	return egress.NewClient([]netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")})
}
