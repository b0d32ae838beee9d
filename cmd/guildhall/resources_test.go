package main_test

import (
	"encoding/json"
	"time"

	"github.com/guildhall-hq/guildhall/core"
)

// What tests read of replies. The OpenAPI document checks the rest.
type (
	page[T any] struct {
		Items      []T
		NextCursor string `json:"next_cursor"`
	}

	resource struct{ ID string }

	founding struct {
		OrgID  string `json:"org_id"`
		Slug   string
		UserID string `json:"user_id"`
		APIKey string `json:"api_key"`
	}

	caller struct {
		UserID       string `json:"user_id"`
		OrgID        string `json:"org_id"`
		Email        string
		Role         core.Role
		Scopes       []core.Scope
		CredentialID string `json:"credential_id"`
	}

	invite struct{ ID, Token string }

	apiKey struct {
		ID, Key, Hint string
		LastUsedAt    time.Time `json:"last_used_at"`
	}

	ticket struct {
		ID, Key, Title, Status string
		Number, Version        int
		Labels                 []string
		DueDate                core.Date `json:"due_date"`
		CreatedAt              string    `json:"created_at"`
		ParentID               string    `json:"parent_id"`
		BlockerIDs             []string  `json:"blocker_ids"`
		ClaimedBy              string    `json:"claimed_by"`
	}

	lease struct {
		ID        string    `json:"lease_id"`
		ExpiresAt time.Time `json:"expires_at"`
		Ticket    ticket
	}

	attachment struct {
		ID, Filename, SHA256 string
		Size                 int
	}

	timeEntry struct {
		Status          string
		Minutes         int
		RejectionReason string `json:"rejection_reason"`
	}

	timeGroup struct {
		Name   string
		People int `json:"people_minutes"`
		Agents int `json:"agent_minutes"`
	}

	auditEntry struct {
		ActorID      string         `json:"actor_id"`
		ActorKind    core.ActorKind `json:"actor_kind"`
		CredentialID string         `json:"credential_id"`
		Action       core.Action
		EntityType   core.EntityType `json:"entity_type"`
		EntityID     string          `json:"entity_id"`
		Changes      []change
	}

	change struct {
		Field    string
		Old, New json.RawMessage
	}
)
