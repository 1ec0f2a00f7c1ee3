-- An organization's access to a VCS host. The API shows it as an OAuth client with one OAuth token.
CREATE TABLE vcs_connections (
  id TEXT PRIMARY KEY,
  oauth_token_id TEXT NOT NULL UNIQUE,
  organization TEXT NOT NULL COLLATE NOCASE REFERENCES organizations (name) ON DELETE CASCADE,
  name TEXT,
  service_provider TEXT NOT NULL,
  http_url TEXT NOT NULL,
  api_url TEXT NOT NULL,
  credential TEXT NOT NULL, -- the host's access token, encrypted for this row's id
  created_at TEXT NOT NULL
) STRICT;
CREATE INDEX vcs_connections_by_organization ON vcs_connections (organization);

-- The repository whose tags are a module's versions.
CREATE TABLE vcs_links (
  id TEXT PRIMARY KEY, -- ends its webhook's URL
  module_id TEXT NOT NULL UNIQUE REFERENCES modules (id) ON DELETE CASCADE,
  connection_id TEXT NOT NULL REFERENCES vcs_connections (id),
  identifier TEXT NOT NULL,
  display_identifier TEXT NOT NULL,
  repository_url TEXT NOT NULL,
  source_directory TEXT NOT NULL,
  tag_prefix TEXT NOT NULL,
  webhook_secret TEXT NOT NULL, -- encrypted for this row's id
  webhook TEXT, -- JSON: {id, url}, as installed on the host
  webhook_error TEXT, -- why there is none
  fault TEXT, -- JSON: {kind, message}, until the host next answers well
  compared_at TEXT, -- when its tags were last read; NULL before the first import
  -- A link runs one job at a time. These are short-lived: the schedule starts afresh without them.
  comparison_wanted INTEGER NOT NULL DEFAULT 0,
  retry_wanted INTEGER NOT NULL DEFAULT 0, -- the next comparison also retries failed versions
  job TEXT, -- JSON: {id, versionId, sends}; without a version it compares tags
  due_at TEXT, -- when the job is sent again, or without one, when a pause ends
  created_at TEXT NOT NULL
) STRICT;
CREATE INDEX vcs_links_by_connection ON vcs_links (connection_id);
