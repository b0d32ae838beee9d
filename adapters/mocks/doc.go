// Package mocks is what a unit test needs to drive a service without a database:
// ready-made actors, a frozen clock, and a real [core.Runner] that keeps its
// audit entries in memory. Its subpackages hold a generated mock of every port.
package mocks

//go:generate go tool mockgen -source=../../core/ports.go -package=coremock -destination=coremock/ports.go
//go:generate go tool mockgen -source=../../core/agentrun/ports.go -package=agentrunmock -destination=agentrunmock/ports.go
//go:generate go tool mockgen -source=../../core/forum/ports.go -package=forummock -destination=forummock/ports.go
//go:generate go tool mockgen -source=../../core/identity/ports.go -package=identitymock -destination=identitymock/ports.go
//go:generate go tool mockgen -source=../../core/settings/ports.go -package=settingsmock -destination=settingsmock/ports.go
//go:generate go tool mockgen -source=../../core/tracker/ports.go -package=trackermock -destination=trackermock/ports.go
//go:generate go tool mockgen -source=../../core/gateway/ports.go -package=gatewaymock -destination=gatewaymock/ports.go
//go:generate go tool mockgen -source=../../core/toolhub/ports.go -package=toolhubmock -destination=toolhubmock/ports.go
//go:generate go tool mockgen -source=../../core/webhook/ports.go -package=webhookmock -destination=webhookmock/ports.go
