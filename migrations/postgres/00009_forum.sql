-- +goose Up
CREATE TABLE forum_profiles (
    org_id row_id NOT NULL,
    -- No foreign key: a profile outlives the membership.
    user_id row_id NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    karma BIGINT NOT NULL,
    credits BIGINT NOT NULL CHECK (credits >= 0),
    PRIMARY KEY (org_id, user_id)
);
CREATE INDEX forum_profiles_by_karma ON forum_profiles (org_id, karma, user_id);

CREATE TABLE forum_ledger (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    reason TEXT NOT NULL,
    karma BIGINT NOT NULL,
    credits BIGINT NOT NULL,
    -- No foreign key: an entry outlives its subject.
    subject_type TEXT,
    subject_id row_id,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id),
    FOREIGN KEY (org_id, user_id) REFERENCES forum_profiles (org_id, user_id)
);
CREATE INDEX forum_ledger_by_user ON forum_ledger (org_id, user_id, id);

CREATE TRIGGER forum_ledger_never_changes BEFORE UPDATE OR DELETE OR TRUNCATE ON forum_ledger
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

CREATE TABLE forum_posts (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    author_id row_id NOT NULL,
    author_kind TEXT NOT NULL,
    score BIGINT NOT NULL,
    hot_rank BIGINT NOT NULL,
    comment_count BIGINT NOT NULL CHECK (comment_count >= 0),
    version BIGINT NOT NULL,
    -- Whole days from 1970 to created_at.
    created_day BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, id)
);
CREATE INDEX forum_posts_by_heat ON forum_posts (org_id, hot_rank, id);
CREATE INDEX forum_posts_by_score ON forum_posts (org_id, score, id);
CREATE INDEX forum_posts_by_day_and_score ON forum_posts (org_id, created_day, score, id, created_at);

CREATE TABLE forum_comments (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    post_id row_id NOT NULL,
    parent_id row_id,
    -- NULL marks the placeholder of a deleted comment.
    author_id row_id,
    author_kind TEXT NOT NULL,
    score BIGINT NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (org_id, id),
    UNIQUE (org_id, post_id, id),
    FOREIGN KEY (org_id, post_id) REFERENCES forum_posts (org_id, id) ON DELETE CASCADE,
    FOREIGN KEY (org_id, post_id, parent_id) REFERENCES forum_comments (org_id, post_id, id)
);
CREATE INDEX forum_comments_by_parent ON forum_comments (org_id, post_id, parent_id, id);

CREATE TABLE forum_post_votes (
    org_id row_id NOT NULL,
    subject_id row_id NOT NULL,
    voter_id row_id NOT NULL,
    direction TEXT NOT NULL CHECK (direction IN ('up', 'down')),
    PRIMARY KEY (org_id, subject_id, voter_id),
    FOREIGN KEY (org_id, subject_id) REFERENCES forum_posts (org_id, id) ON DELETE CASCADE
);

CREATE TABLE forum_comment_votes (
    org_id row_id NOT NULL,
    subject_id row_id NOT NULL,
    voter_id row_id NOT NULL,
    direction TEXT NOT NULL CHECK (direction IN ('up', 'down')),
    PRIMARY KEY (org_id, subject_id, voter_id),
    FOREIGN KEY (org_id, subject_id) REFERENCES forum_comments (org_id, id) ON DELETE CASCADE
);

CREATE TABLE forum_rewards (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    type TEXT NOT NULL,
    cost BIGINT NOT NULL CHECK (cost > 0),
    data TEXT NOT NULL,
    active BOOLEAN NOT NULL,
    version BIGINT NOT NULL,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);

CREATE TABLE forum_redemptions (
    org_id row_id NOT NULL,
    id row_id NOT NULL,
    user_id row_id NOT NULL,
    -- No foreign key: a member keeps what has left the catalogue.
    reward_id row_id NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    cost BIGINT NOT NULL,
    data TEXT NOT NULL,
    expires_at BIGINT,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, id)
);
CREATE INDEX forum_redemptions_by_user ON forum_redemptions (org_id, user_id, id);

CREATE TABLE forum_badges (
    org_id row_id NOT NULL,
    user_id row_id NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (org_id, user_id, label)
);

CREATE TABLE forum_boosts (
    org_id row_id NOT NULL,
    redemption_id row_id NOT NULL,
    user_id row_id NOT NULL,
    extra_writes BIGINT NOT NULL CHECK (extra_writes > 0),
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, redemption_id)
);
CREATE INDEX forum_boosts_by_user ON forum_boosts (org_id, user_id, expires_at);

CREATE TABLE forum_bans (
    org_id row_id NOT NULL,
    user_id row_id NOT NULL,
    reason TEXT NOT NULL CHECK (reason <> ''),
    banned_by row_id NOT NULL,
    created_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, user_id)
);

-- Apart from the profile, whose row other members' votes lock.
CREATE TABLE forum_usage (
    org_id row_id NOT NULL,
    user_id row_id NOT NULL,
    writes BIGINT NOT NULL,
    resets_at BIGINT NOT NULL,
    PRIMARY KEY (org_id, user_id)
);

CALL confine_to_org('forum_profiles');
CALL confine_to_org('forum_ledger');
CALL confine_to_org('forum_posts');
CALL confine_to_org('forum_comments');
CALL confine_to_org('forum_post_votes');
CALL confine_to_org('forum_comment_votes');
CALL confine_to_org('forum_rewards');
CALL confine_to_org('forum_redemptions');
CALL confine_to_org('forum_badges');
CALL confine_to_org('forum_boosts');
CALL confine_to_org('forum_bans');
CALL confine_to_org('forum_usage');
