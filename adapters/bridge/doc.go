// Package bridge answers one module's port with another module's service. It
// translates, and holds no rule.
package bridge
