PRAGMA journal_mode = WAL;
PRAGMA synchronous = FULL;
-- On macOS, sectord's syncs empty the drive's cache. This has SQLite do the same.
PRAGMA fullfsync = ON;
PRAGMA cache_size = -65536;

CREATE TABLE symbols (id INTEGER PRIMARY KEY, name TEXT COLLATE NOCASE, path TEXT, line INTEGER, kind TEXT, scope TEXT);
CREATE INDEX by_name ON symbols (name);
CREATE INDEX by_path ON symbols (path);
