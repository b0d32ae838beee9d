package agentrunstore

import (
	"github.com/guildhall-hq/guildhall/adapters/store/internal/sqldb"
	"github.com/guildhall-hq/guildhall/core"
	"github.com/guildhall-hq/guildhall/core/agentrun"
)

type storedGate struct {
	Commit   agentrun.Commit  `json:"commit"`
	Command  agentrun.Command `json:"command"`
	ExitCode int              `json:"exit_code"`
	Output   string           `json:"output"`
}

type runRow struct {
	OrgID               core.OrgID
	ID                  agentrun.RunID
	ProjectID           core.ProjectID
	TicketID            agentrun.TicketID
	TicketKey           string
	TicketClosed        bool
	AgentID             core.UserID
	AgentName           string
	StartedBy           core.UserID
	Repo                agentrun.RepoName
	Profile             agentrun.ProfileName
	LeaseID             agentrun.LeaseID
	CredentialID        *core.CredentialID
	Status              agentrun.Status
	StopRequested       bool
	Attempts            int
	Gates               sqldb.List[storedGate]
	HeadCommit          agentrun.Commit
	DiffSummary         string
	FailureCode         core.ErrorCode
	FailureMessage      string
	MaxTokens           int64
	MaxCostMicros       int64
	Tokens              int64
	CostMicros          int64
	MergeStatus         agentrun.MergeStatus
	MergedBy            *core.UserID
	MergedByName        string
	MergedByEmail       core.Email
	MergeCommit         agentrun.Commit
	MergeFailureCode    core.ErrorCode
	MergeFailureMessage string
	CreatedAt           sqldb.Millis
	StartedAt           *sqldb.Millis
	HeartbeatAt         *sqldb.Millis
	EndedAt             *sqldb.Millis
}

func (runRow) TableName() string { return "runs" }

func newRunRow(run agentrun.Run) runRow {
	gates := make([]storedGate, len(run.Gates))
	for i, gate := range run.Gates {
		gates[i] = storedGate(gate)
	}
	return runRow{
		OrgID:               run.OrgID,
		ID:                  run.ID,
		ProjectID:           run.ProjectID,
		TicketID:            run.TicketID,
		TicketKey:           run.TicketKey,
		TicketClosed:        run.TicketClosed,
		AgentID:             run.AgentID,
		AgentName:           run.AgentName,
		StartedBy:           run.StartedBy,
		Repo:                run.Repo,
		Profile:             run.Profile,
		LeaseID:             run.LeaseID,
		CredentialID:        sqldb.NullIfZero(run.CredentialID),
		Status:              run.Status,
		StopRequested:       run.StopRequested,
		Attempts:            run.Attempts,
		Gates:               gates,
		HeadCommit:          run.Commit,
		DiffSummary:         run.DiffSummary,
		FailureCode:         run.Failure.Code,
		FailureMessage:      run.Failure.Message,
		MaxTokens:           run.Cap.Tokens,
		MaxCostMicros:       run.Cap.CostMicros,
		Tokens:              run.Spent.Tokens,
		CostMicros:          run.Spent.CostMicros,
		MergeStatus:         run.Merge.Status,
		MergedBy:            sqldb.NullIfZero(run.Merge.By),
		MergedByName:        run.Merge.ByName,
		MergedByEmail:       run.Merge.ByEmail,
		MergeCommit:         run.Merge.Commit,
		MergeFailureCode:    run.Merge.Failure.Code,
		MergeFailureMessage: run.Merge.Failure.Message,
		CreatedAt:           sqldb.At(run.CreatedAt),
		StartedAt:           sqldb.NullIfZero(sqldb.At(run.StartedAt)),
		HeartbeatAt:         sqldb.NullIfZero(sqldb.At(run.HeartbeatAt)),
		EndedAt:             sqldb.NullIfZero(sqldb.At(run.EndedAt)),
	}
}

func (r runRow) Entity() agentrun.Run {
	var gates []agentrun.GateResult
	for _, gate := range r.Gates {
		gates = append(gates, agentrun.GateResult(gate))
	}
	return agentrun.Run{
		OrgID:         r.OrgID,
		ID:            r.ID,
		ProjectID:     r.ProjectID,
		TicketID:      r.TicketID,
		TicketKey:     r.TicketKey,
		TicketClosed:  r.TicketClosed,
		AgentID:       r.AgentID,
		AgentName:     r.AgentName,
		StartedBy:     r.StartedBy,
		Repo:          r.Repo,
		Profile:       r.Profile,
		LeaseID:       r.LeaseID,
		CredentialID:  sqldb.OrZero(r.CredentialID),
		Status:        r.Status,
		StopRequested: r.StopRequested,
		Attempts:      r.Attempts,
		Gates:         gates,
		Commit:        r.HeadCommit,
		DiffSummary:   r.DiffSummary,
		Failure:       agentrun.Failure{Code: r.FailureCode, Message: r.FailureMessage},
		Cap:           agentrun.Spend{Tokens: r.MaxTokens, CostMicros: r.MaxCostMicros},
		Spent:         agentrun.Spend{Tokens: r.Tokens, CostMicros: r.CostMicros},
		Merge: agentrun.Merge{
			Status: r.MergeStatus, By: sqldb.OrZero(r.MergedBy), ByName: r.MergedByName, ByEmail: r.MergedByEmail,
			Commit: r.MergeCommit, Failure: agentrun.Failure{Code: r.MergeFailureCode, Message: r.MergeFailureMessage},
		},
		CreatedAt:   r.CreatedAt.Time(),
		StartedAt:   sqldb.OrZero(r.StartedAt).Time(),
		HeartbeatAt: sqldb.OrZero(r.HeartbeatAt).Time(),
		EndedAt:     sqldb.OrZero(r.EndedAt).Time(),
	}
}
