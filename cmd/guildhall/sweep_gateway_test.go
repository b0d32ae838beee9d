package main_test

import (
	"fmt"
	"maps"

	"github.com/guildhall-hq/guildhall/core"
)

// withGatewayKinds adds the gateway's things to [kinds].
func withGatewayKinds(all map[string]kind) map[string]kind {
	maps.Copy(all, map[string]kind{
		"providers": {make: func(w *world) []string { return []string{w.owner.addProvider(plainProvider(), nil)} }},
		"model-aliases": {make: func(w *world) []string {
			return []string{w.owner.post("/model-aliases", object{"name": fmt.Sprint("alias ", serial()), "model": "small"}).id()}
		}},
		"budgets": {make: func(w *world) []string {
			return []string{w.owner.post("/budgets", object{"period": "day", "max_tokens": 1_000_000}).id()}
		}},
		"model-callers": {make: func(w *world) []string {
			w.id("providers")
			caller := w.owner.newAgent(core.RoleMember)
			caller.with("X-Guildhall-Ticket", w.id("tickets")).chat(nil).want(200)
			return []string{caller.id}
		}},
		"pulls": {ofInstallation: true, make: func(w *world) []string {
			return []string{w.owner.post("/model-files/pulls", object{"repo": "owner/tiny", "filename": fmt.Sprint(serial())}).id()}
		}},
	})
	return all
}

func providerFields(*world) object {
	return object{"name": fmt.Sprint("name ", serial()), "format": "openai", "base_url": plainProvider(), "api_key": providerKey}
}
