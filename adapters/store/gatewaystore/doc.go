// Package gatewaystore holds the repositories of the model gateway.
package gatewaystore
