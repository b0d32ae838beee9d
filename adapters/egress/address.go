package egress

import (
	"net/netip"
	"slices"
)

// unroutable are the ranges, beyond those that netip knows, that are not the public internet.
var unroutable = prefixes(
	"0.0.0.0/8", "100.64.0.0/10", "192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15",
	"198.51.100.0/24", "203.0.113.0/24", "240.0.0.0/4",
	// One cloud's host services, at what looks like a public address.
	"168.63.129.16/32",
	// Protocol assignments such as Teredo, documentation, and 6to4, which tunnels to any IPv4 address.
	"2001::/23", "2001:db8::/32", "3fff::/20", "2002::/16",
)

var (
	publicIPv6 = netip.MustParsePrefix("2000::/3")
	nat64      = netip.MustParsePrefix("64:ff9b::/96")
)

// permitted reports whether orgs may reach an address: it is public, or allow lists it.
func permitted(address netip.Addr, allow []netip.Prefix) bool {
	address = address.WithZone("").Unmap()
	if nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	holds := func(prefix netip.Prefix) bool { return prefix.Contains(address) }
	if slices.ContainsFunc(allow, holds) {
		return true
	}
	return address.IsGlobalUnicast() && !address.IsPrivate() && !slices.ContainsFunc(unroutable, holds) &&
		(address.Is4() || publicIPv6.Contains(address))
}

func prefixes(texts ...string) []netip.Prefix {
	parsed := make([]netip.Prefix, len(texts))
	for i, text := range texts {
		parsed[i] = netip.MustParsePrefix(text)
	}
	return parsed
}
