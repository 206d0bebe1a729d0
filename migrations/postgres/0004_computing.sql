-- 1 while a server says that it is in a long computation for this session. Only then does its end count as a crash.
ALTER TABLE sessions ADD COLUMN computing BIGINT NOT NULL DEFAULT 0;
