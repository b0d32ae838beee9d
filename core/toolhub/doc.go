// Package toolhub lets members call outside tools without seeing the credentials
// that those need.
//
// # Vocabulary
//
// A server is an MCP server on the org's allow list. An auth configuration is one
// way to prove oneself to it: fixed headers, or OAuth. A connection is one
// member's use of a server. A toolset is one member's use, with their own key, of
// a toolset type: tools that are built in, such as Exa's search. Connections and
// toolsets are both sources of tools, and a slug names each.
//
// A restricted server or type is open only to admins and to those with a grant.
//
// # Invariants
//
//   - Nothing is sent to a server or a type that is not enabled.
//   - A slug is unique among one member's sources, and has no double underscore.
//   - Only its owner uses or changes a source. Admins may see and delete it.
//   - No service returns a stored secret.
//   - A credential is sent only to the URL that its server had when it was stored.
//   - A token ends with its connection's choice of auth configuration.
//   - Every call on one's own source is audited, without its arguments or result.
//   - Deleting a server deletes its auth configurations, connections and grants.
package toolhub
