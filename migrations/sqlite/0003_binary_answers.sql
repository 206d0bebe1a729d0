-- From here on, the log and the automata hold answers in binary, which an earlier version cannot read. No table changes.
-- That this migration has run is what makes such a version refuse the database, before it can harm a session.
SELECT 1;
