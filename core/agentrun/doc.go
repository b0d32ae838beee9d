// Package agentrun sets agents to work on tickets, and brings back branches that
// have passed their project's gates.
//
// # Vocabulary
//
// A repo is a git repository, and a profile a way to start an agent; the operator
// declares both. A gate is a command that must succeed on a commit. A run is one
// agent's work on one ticket, in one or more attempts. Autopilot starts runs on a
// project's ready tickets.
//
// # Invariants
//
//   - An agent, and a ticket, has at most one run that is queued or running.
//   - A run holds its ticket's claim, and has a key, for just as long as it is active.
//   - A run succeeds only if it changed something and every gate passed on the very
//     commit that was pushed. Only that commit is merged, and only by a person.
//   - A run ends only when all its processes are gone, and its work is never discarded.
//   - What members write reaches an agent on its standard input and in no other way.
package agentrun
