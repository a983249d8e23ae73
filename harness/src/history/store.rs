//! The history's SQLite file. Each write is one transaction, so it opens whole whenever its writers were stopped.

use crate::git::Commit;
use crate::run::Run;
use crate::run::journal::{Journal, Measurement};
use crate::sources::folder_of;
use anyhow::{Context, Result, bail, ensure};
use rusqlite::{Connection, OpenFlags, OptionalExtension, TransactionBehavior, params};
use std::path::Path;
use std::time::Duration;

pub const DEFAULT_FILE: &str = "ebb-history.db";
/// "ebbh", which tells the file from another program's database.
const APPLICATION_ID: i32 = 0x6562_6268;
const SCHEMA_VERSION: i32 = 1;
const SCHEMA: &str = "
    CREATE TABLE series (id INTEGER PRIMARY KEY, conditions TEXT NOT NULL UNIQUE);
    CREATE TABLE commits (
        id INTEGER PRIMARY KEY,
        series INTEGER NOT NULL REFERENCES series,
        hash TEXT NOT NULL, depth INTEGER NOT NULL, date TEXT NOT NULL, subject TEXT NOT NULL,
        run TEXT, failure TEXT,
        UNIQUE (series, hash)
    );
    CREATE TABLE unfinished (
        commit_id INTEGER NOT NULL REFERENCES commits, module TEXT NOT NULL, pass TEXT NOT NULL,
        measurement TEXT NOT NULL,
        UNIQUE (commit_id, module, pass)
    );
    CREATE VIEW results AS SELECT
        series, hash, depth, value ->> 'name' AS module, value ->> '$.findings.verdict' AS verdict,
        value ->> '$.findings.stats.resources' AS resources, value AS json
    FROM commits, json_each(commits.run, '$.modules');";

/// What a series' runs have in common, as labels and values. Runs that differ in any are never compared.
pub type Conditions = Vec<(String, String)>;

/// A commit's run, or why it has none.
pub type Measured = Result<Run, String>;

pub struct Store {
    connection: Connection,
}

#[derive(Clone, Copy)]
pub struct Series(i64);

/// One commit of one series.
pub struct Slot<'a> {
    connection: &'a Connection,
    id: i64,
}

impl Store {
    pub fn create(path: &Path) -> Result<Self> {
        let folder = folder_of(path);
        std::fs::create_dir_all(folder).with_context(|| format!("cannot create the directory {}", folder.display()))?;
        Self::open_with(path, OpenFlags::SQLITE_OPEN_CREATE)
    }

    pub fn open(path: &Path) -> Result<Self> {
        ensure!(path.exists(), "there is no history at {}; `ebb track` makes one", path.display());
        Self::open_with(path, OpenFlags::empty())
    }

    fn open_with(path: &Path, flags: OpenFlags) -> Result<Self> {
        let open = || -> Result<Self> {
            let mut connection = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_READ_WRITE)?;
            connection.busy_timeout(Duration::from_secs(60))?;
            if is_blank(&connection)? {
                let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
                // Another writer may have come first.
                if is_blank(&transaction)? {
                    transaction.execute_batch(SCHEMA)?;
                    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
                    transaction.pragma_update(None, "user_version", SCHEMA_VERSION)?;
                }
                transaction.commit()?;
            }
            let pragma = |name| connection.pragma_query_value(None, name, |row| row.get::<_, i32>(0));
            match (pragma("application_id")?, pragma("user_version")?) {
                (APPLICATION_ID, SCHEMA_VERSION) => Ok(Self { connection }),
                (APPLICATION_ID, other) => bail!("its schema has version {other}, and this ebb reads {SCHEMA_VERSION}"),
                _ => bail!("it is another program's database"),
            }
        };
        open().with_context(|| format!("cannot open the history {}", path.display()))
    }

    pub fn series(&self, conditions: &Conditions) -> Result<Series> {
        let key = serde_json::to_string(conditions)?;
        self.connection.execute("INSERT OR IGNORE INTO series (conditions) VALUES (?)", [&key])?;
        Ok(Series(self.connection.query_row("SELECT id FROM series WHERE conditions = ?", [&key], |row| row.get(0))?))
    }

    /// The newest first.
    pub fn all_series(&self) -> Result<Vec<(Series, Conditions)>> {
        let mut query = self.connection.prepare("SELECT id, conditions FROM series ORDER BY id DESC")?;
        query
            .query_and_then([], |row| Ok((Series(row.get(0)?), serde_json::from_str(&row.get::<_, String>(1)?)?)))?
            .collect()
    }

    /// The commits that are done with, in order of ancestry.
    pub fn commits(&self, series: Series) -> Result<Vec<(Commit, Measured)>> {
        let mut query = self.connection.prepare(
            "SELECT run, failure, hash, subject, date, depth FROM commits WHERE series = ? ORDER BY depth, date, hash",
        )?;
        let read = |row: &rusqlite::Row| -> Result<_> {
            let commit = Commit { id: row.get(2)?, subject: row.get(3)?, date: row.get(4)?, depth: row.get(5)? };
            Ok(measured(row.get(0)?, row.get(1)?)?.map(|measured| (commit, measured)))
        };
        query.query_and_then([series.0], read)?.filter_map(Result::transpose).collect()
    }

    pub fn slot(&self, series: Series, commit: &Commit) -> Result<Slot<'_>> {
        let connection = &self.connection;
        connection.execute(
            "INSERT OR IGNORE INTO commits (series, hash, depth, date, subject) VALUES (?, ?, ?, ?, ?)",
            params![series.0, commit.id, commit.depth, commit.date, commit.subject],
        )?;
        let query = "SELECT id FROM commits WHERE series = ? AND hash = ?";
        Ok(Slot { connection, id: connection.query_row(query, params![series.0, commit.id], |row| row.get(0))? })
    }
}

impl Slot<'_> {
    pub fn measured(&self) -> Result<Option<Measured>> {
        let query = "SELECT run, failure FROM commits WHERE id = ?";
        let row = self.connection.query_row(query, [self.id], |row| Ok((row.get(0)?, row.get(1)?))).optional()?;
        row.map_or(Ok(None), |(run, failure)| measured(run, failure))
    }

    /// A run that another writer has stored meanwhile stays.
    pub fn finish(self, measured: &Measured) -> Result<()> {
        let run = measured.as_ref().ok().map(serde_json::to_string).transpose()?;
        let transaction = rusqlite::Transaction::new_unchecked(self.connection, TransactionBehavior::Immediate)?;
        let update = "UPDATE commits SET run = ?, failure = ? WHERE id = ? AND run IS NULL";
        transaction.execute(update, params![run, measured.as_ref().err(), self.id])?;
        transaction.execute("DELETE FROM unfinished WHERE commit_id = ?", [self.id])?;
        transaction.commit().context("cannot write the history")
    }
}

impl Journal for Slot<'_> {
    fn recorded(&mut self) -> Result<Vec<Measurement>> {
        let mut query =
            self.connection.prepare("SELECT measurement FROM unfinished WHERE commit_id = ? ORDER BY rowid")?;
        query.query_and_then([self.id], |row| Ok(serde_json::from_str(&row.get::<_, String>(0)?)?))?.collect()
    }

    fn record(&mut self, measurement: &Measurement) -> Result<()> {
        let (pass, json) = (serde_json::to_string(&measurement.pass)?, serde_json::to_string(measurement)?);
        let insert = "INSERT OR IGNORE INTO unfinished VALUES (?, ?, ?, ?)";
        self.connection
            .execute(insert, params![self.id, measurement.module, pass, json])
            .context("cannot write the history")?;
        Ok(())
    }
}

fn is_blank(connection: &Connection) -> Result<bool> {
    Ok(connection.query_row("SELECT count(*) = 0 FROM sqlite_schema", [], |row| row.get(0))?)
}

fn measured(run: Option<String>, failure: Option<String>) -> Result<Option<Measured>> {
    Ok(run.map(|json| Run::parse(&json)).transpose()?.map(Ok).or(failure.map(Err)))
}
