package main

import (
	"github.com/spf13/cobra"

	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/identity"
	"github.com/guildhall-hq/guildhall/wire"
)

// foundedOrg is what "org create" prints.
type foundedOrg struct {
	OrgID  core.OrgID    `json:"org_id"`
	Slug   identity.Slug `json:"slug"`
	UserID core.UserID   `json:"user_id"`
	APIKey string        `json:"api_key"`
}

func newOrgCommand() *cobra.Command {
	create := &cobra.Command{
		Use:   "create",
		Short: "Create an org and its owner",
		Long: "Create an org and its owner, directly in the database, and print an API key for them.\n" +
			"The password comes from " + passwordVariable + " or a prompt. The first owner is the operator.",
		Args: exactly(0),
	}
	name := requiredFlag[string](create, "name", "the org's name")
	email := requiredFlag[core.Email](create, "email", "the owner's e-mail address")
	ownerName := create.Flags().String("owner-name", "", "the owner's name; by default the first part of the address")
	asJSON := create.Flags().Bool("json", false, "print JSON")
	create.RunE = func(command *cobra.Command, _ []string) error {
		return withServices(command, func(services *wire.Services) error {
			password, err := askPassword(command)
			if err != nil {
				return err
			}
			founding, err := services.Setup.Found(command.Context(), operator, identity.FoundOrg{
				OrgName: name(), Email: email(), Name: *ownerName, Password: password,
			})
			if err != nil {
				return err
			}
			org := foundedOrg{OrgID: founding.Org.ID, Slug: founding.Org.Slug, UserID: founding.Owner.UserID, APIKey: founding.APIKey.Token.Reveal()}
			if *asJSON {
				return sayJSON(command, org)
			}
			return say(command, "org_id   %s\nslug     %s\nuser_id  %s\napi_key  %s\n", org.OrgID, org.Slug, org.UserID, org.APIKey)
		})
	}
	return group("org", "Manage orgs", create)
}
