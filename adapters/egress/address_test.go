package egress

import (
	"net/netip"
	"strings"
	"testing"
)

// These addresses are only judged, never dialled.
func TestWhichAddressesArePermitted(t *testing.T) {
	allow := prefixes("10.1.0.0/16", "127.0.0.2/32", "fd00:1::/32")
	for want, addresses := range map[bool]string{
		true: "8.8.8.8 172.32.0.1 100.128.0.1 2606:4700::1 ::ffff:8.8.8.8 64:ff9b::808:808 10.1.2.3 ::ffff:10.1.2.3 127.0.0.2 fd00:1::5",
		false: `127.0.0.1 0.0.0.0 0.1.2.3 10.2.0.1 172.16.0.1 192.168.1.1 169.254.169.254 100.100.100.200 168.63.129.16
			192.0.0.192 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::127.0.0.1 ::ffff:127.0.0.1 ::ffff:0:7f00:1
			fe80::1 fe80::1%eth0 fd00:ec2::254 fec0::1 ff02::1 64:ff9b::7f00:1 64:ff9b:1::1 2002:7f00:1::1 2001::1 2001:db8::1%x`,
	} {
		for address := range strings.FieldsSeq(addresses) {
			if got := permitted(netip.MustParseAddr(address), allow); got != want {
				t.Errorf("permitted(%s) = %t", address, got)
			}
		}
	}
}
