-- People who have signed in with single sign-on, as their provider last described them.
CREATE TABLE users (
  id TEXT PRIMARY KEY,
  issuer TEXT NOT NULL,
  subject TEXT NOT NULL,
  name TEXT NOT NULL,
  email TEXT COLLATE NOCASE, -- only when the provider has verified it
  groups TEXT NOT NULL, -- JSON: [name]
  -- JSON: [organization]. Their groups count for nothing there until they sign in again.
  removed_from TEXT NOT NULL,
  created_at TEXT NOT NULL,
  signed_in_at TEXT NOT NULL,
  UNIQUE (issuer, subject)
) STRICT;
CREATE INDEX users_by_email ON users (email) WHERE email IS NOT NULL;

-- A role that an owner gave to an email address, perhaps before its holder ever signed in.
CREATE TABLE members (
  id TEXT PRIMARY KEY,
  organization TEXT NOT NULL COLLATE NOCASE REFERENCES organizations (name) ON DELETE CASCADE,
  email TEXT NOT NULL COLLATE NOCASE,
  role TEXT NOT NULL, -- read, publish or owner
  created_at TEXT NOT NULL,
  UNIQUE (organization, email)
) STRICT;
CREATE INDEX members_by_email ON members (email);

-- A role for everyone whose groups claim holds this name.
CREATE TABLE group_roles (
  id TEXT PRIMARY KEY,
  organization TEXT NOT NULL COLLATE NOCASE REFERENCES organizations (name) ON DELETE CASCADE,
  name TEXT NOT NULL,
  role TEXT NOT NULL, -- read, publish or owner
  created_at TEXT NOT NULL,
  UNIQUE (organization, name)
) STRICT;
CREATE INDEX group_roles_by_name ON group_roles (name);

-- A CI project whose jobs may exchange their identity token for a token of ours.
CREATE TABLE trust_rules (
  id TEXT PRIMARY KEY,
  organization TEXT NOT NULL COLLATE NOCASE REFERENCES organizations (name) ON DELETE CASCADE,
  provider TEXT NOT NULL, -- github or gitlab
  issuer TEXT NOT NULL,
  repository TEXT NOT NULL, -- its path when the rule was made
  repository_id TEXT NOT NULL, -- unlike a path, never given to another repository
  workflow TEXT, -- a path in the repository
  ref TEXT, -- a glob on the full ref
  environment TEXT,
  pull_requests INTEGER NOT NULL,
  role TEXT NOT NULL, -- read or publish
  modules TEXT, -- a glob on module names
  created_at TEXT NOT NULL
) STRICT;
CREATE INDEX trust_rules_by_organization ON trust_rules (organization);

-- Login codes and CI identity tokens that have been used. Short-lived: a row goes once both the
-- proof and a CI token given for it have expired.
CREATE TABLE redemptions (
  proof TEXT PRIMARY KEY, -- SHA-256 of the code, or of the issuer and jti
  token_id TEXT NOT NULL, -- what it was exchanged for
  trust_rule_id TEXT REFERENCES trust_rules (id) ON DELETE SET NULL,
  expires_at TEXT NOT NULL
) STRICT;
CREATE INDEX redemptions_by_expiry ON redemptions (expires_at);
CREATE INDEX redemptions_by_rule ON redemptions (trust_rule_id) WHERE trust_rule_id IS NOT NULL;

-- For the site administrator, who reads the whole log.
CREATE INDEX audit_events_by_time ON audit_events (at);
