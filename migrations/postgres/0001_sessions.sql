-- Times are milliseconds since 1970. A key is never used again, so it can be cached and be a cursor.

CREATE TABLE automata (
    key BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    -- A deleted automaton stays until no session needs it.
    deleted BOOLEAN NOT NULL DEFAULT FALSE,
    summary TEXT NOT NULL,
    body BYTEA NOT NULL
);
CREATE INDEX automata_deleted ON automata (key) WHERE deleted;

CREATE TABLE sessions (
    key BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    automaton BIGINT REFERENCES automata,
    status TEXT NOT NULL DEFAULT '',
    revision BIGINT NOT NULL DEFAULT 0,
    created BIGINT NOT NULL,
    updated BIGINT NOT NULL DEFAULT 0,
    -- When a server last said that it computes this session.
    touched BIGINT NOT NULL DEFAULT 0,
    summary TEXT NOT NULL DEFAULT '',
    config TEXT NOT NULL
);
CREATE INDEX sessions_status ON sessions (status);
CREATE INDEX sessions_automaton ON sessions (automaton) WHERE automaton IS NOT NULL;

-- Every change to a session is the next row here, so of two servers that race, one fails.
CREATE TABLE log (
    session BIGINT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    version BIGINT NOT NULL,
    body BYTEA NOT NULL,
    PRIMARY KEY (session, version)
);

CREATE TABLE progress (
    session BIGINT PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    version BIGINT NOT NULL,
    body TEXT NOT NULL
);

CREATE TABLE hypotheses (
    session BIGINT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    round BIGINT NOT NULL,
    outline TEXT NOT NULL,
    body BYTEA NOT NULL,
    PRIMARY KEY (session, round)
);

-- Each row is a JSON array of events. `total` counts them and all before them.
CREATE TABLE events (
    session BIGINT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    total BIGINT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (session, total)
);
