-- People who have signed in with single sign-on.
CREATE TABLE users (
  id TEXT PRIMARY KEY,
  issuer TEXT NOT NULL,
  subject TEXT NOT NULL,
  name TEXT NOT NULL,
  email TEXT COLLATE NOCASE, -- only when the provider has verified it
  groups TEXT NOT NULL, -- JSON: [name], as of the last sign-in
  created_at TEXT NOT NULL,
  UNIQUE (issuer, subject)
) STRICT;
