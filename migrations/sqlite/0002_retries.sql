-- How many servers in a row have vanished while they computed a session, with no step stored in between.
ALTER TABLE sessions ADD COLUMN crashes INTEGER NOT NULL DEFAULT 0;

-- The Idempotency-Key of the request that made a row, and a digest of that request.
ALTER TABLE sessions ADD COLUMN request_key TEXT;
ALTER TABLE sessions ADD COLUMN request_digest TEXT;
CREATE UNIQUE INDEX sessions_request ON sessions (request_key) WHERE request_key IS NOT NULL;

ALTER TABLE automata ADD COLUMN request_key TEXT;
ALTER TABLE automata ADD COLUMN request_digest TEXT;
CREATE UNIQUE INDEX automata_request ON automata (request_key) WHERE request_key IS NOT NULL;
