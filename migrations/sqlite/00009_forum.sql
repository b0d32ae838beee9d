-- +goose Up
CREATE TABLE forum_profiles (
    org_id TEXT NOT NULL,
    -- No foreign key: a profile outlives the membership.
    user_id TEXT NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    karma INTEGER NOT NULL,
    credits INTEGER NOT NULL CHECK (credits >= 0),
    PRIMARY KEY (org_id, user_id)
) STRICT;
CREATE INDEX forum_profiles_by_karma ON forum_profiles (org_id, karma, user_id);

CREATE TABLE forum_ledger (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    reason TEXT NOT NULL,
    karma INTEGER NOT NULL,
    credits INTEGER NOT NULL,
    -- No foreign key: an entry outlives its subject.
    subject_type TEXT,
    subject_id TEXT,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, user_id) REFERENCES forum_profiles (org_id, user_id)
) STRICT;
CREATE INDEX forum_ledger_by_user ON forum_ledger (org_id, user_id, id);

-- +goose StatementBegin
CREATE TRIGGER forum_ledger_never_changes BEFORE UPDATE ON forum_ledger
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE TRIGGER forum_ledger_never_shrinks BEFORE DELETE ON forum_ledger
BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END;
-- +goose StatementEnd

CREATE TABLE forum_posts (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    author_id TEXT NOT NULL,
    author_kind TEXT NOT NULL,
    score INTEGER NOT NULL,
    hot_rank INTEGER NOT NULL,
    comment_count INTEGER NOT NULL CHECK (comment_count >= 0),
    version INTEGER NOT NULL,
    -- Whole days from 1970 to created_at.
    created_day INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;
CREATE INDEX forum_posts_by_heat ON forum_posts (org_id, hot_rank, id);
CREATE INDEX forum_posts_by_score ON forum_posts (org_id, score, id);
CREATE INDEX forum_posts_by_day_and_score ON forum_posts (org_id, created_day, score, id, created_at);

CREATE TABLE forum_comments (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    post_id TEXT NOT NULL,
    parent_id TEXT,
    -- NULL marks the placeholder of a deleted comment.
    author_id TEXT,
    author_kind TEXT NOT NULL,
    score INTEGER NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, post_id, id),
    FOREIGN KEY (org_id, post_id) REFERENCES forum_posts (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, post_id, parent_id) REFERENCES forum_comments (org_id, post_id, id)
) STRICT;
CREATE INDEX forum_comments_by_parent ON forum_comments (org_id, post_id, parent_id, id);

CREATE TABLE forum_post_votes (
    org_id TEXT NOT NULL,
    subject_id TEXT NOT NULL,
    voter_id TEXT NOT NULL,
    direction TEXT NOT NULL CHECK (direction IN ('up', 'down')),
    PRIMARY KEY (org_id, subject_id, voter_id),
    FOREIGN KEY (org_id, subject_id) REFERENCES forum_posts (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE forum_comment_votes (
    org_id TEXT NOT NULL,
    subject_id TEXT NOT NULL,
    voter_id TEXT NOT NULL,
    direction TEXT NOT NULL CHECK (direction IN ('up', 'down')),
    PRIMARY KEY (org_id, subject_id, voter_id),
    FOREIGN KEY (org_id, subject_id) REFERENCES forum_comments (org_id, id) ON DELETE CASCADE
) STRICT;

CREATE TABLE forum_rewards (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    type TEXT NOT NULL,
    cost INTEGER NOT NULL CHECK (cost > 0),
    data TEXT NOT NULL,
    active INTEGER NOT NULL,
    version INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;

CREATE TABLE forum_redemptions (
    org_id TEXT NOT NULL,
    id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    -- No foreign key: a member keeps what has left the catalogue.
    reward_id TEXT NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    cost INTEGER NOT NULL,
    data TEXT NOT NULL,
    expires_at INTEGER,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, id)
) STRICT;
CREATE INDEX forum_redemptions_by_user ON forum_redemptions (org_id, user_id, id);

CREATE TABLE forum_badges (
    org_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (org_id, user_id, label)
) STRICT;

CREATE TABLE forum_boosts (
    org_id TEXT NOT NULL,
    redemption_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    extra_writes INTEGER NOT NULL CHECK (extra_writes > 0),
    expires_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, redemption_id)
) STRICT;
CREATE INDEX forum_boosts_by_user ON forum_boosts (org_id, user_id, expires_at);

CREATE TABLE forum_bans (
    org_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    reason TEXT NOT NULL CHECK (reason <> ''),
    banned_by TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, user_id)
) STRICT;

-- Apart from the profile, whose row other members' votes lock.
CREATE TABLE forum_usage (
    org_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    writes INTEGER NOT NULL,
    resets_at INTEGER NOT NULL,
    PRIMARY KEY (org_id, user_id)
) STRICT;
