//! SQLite, in a folder or in memory.

use std::path::{Path, PathBuf};
use std::time::Duration;

use sqlx::pool::PoolConnection;
use sqlx::sqlite::{
    SqliteArguments, SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteRow,
    SqliteSynchronous,
};
use sqlx::{
    Arguments, AssertSqlSafe, Connection, Row as _, SqliteConnection, SqlitePool, Transaction,
};
use tokio::sync::Mutex;

use super::refusals::Fault;
use super::row::{Cell, Row};
use super::{MOST_CONNECTIONS, PATIENCE};
use crate::server::catalog::{CatalogError, random_id};

const FILE_NAME: &str = "catalogue.sqlite";
const LEAST_ROOM: u64 = 1 << 20;
/// The primary result codes READONLY, IOERR and FULL.
const REFUSALS: [u32; 3] = [8, 10, 13];

type Result<T> = std::result::Result<T, Fault>;

pub(super) struct Sqlite {
    pool: SqlitePool,
    folder: Option<PathBuf>,
    /// A database in memory lasts as long as some connection to it.
    _anchor: Option<Mutex<SqliteConnection>>,
}

pub(super) enum Link {
    Plain(PoolConnection<sqlx::Sqlite>),
    Transaction(Transaction<'static, sqlx::Sqlite>),
}

impl From<sqlx::Error> for Fault {
    fn from(error: sqlx::Error) -> Self {
        let code = || error.as_database_error()?.code()?.parse::<u32>().ok();
        Self {
            refuses_writes: code().is_some_and(|code| REFUSALS.contains(&(code & 0xff))),
            reason: error.to_string(),
        }
    }
}

fn file_in(folder: &Path) -> Result<SqliteConnectOptions> {
    let path = std::path::absolute(folder.join(FILE_NAME)).map_err(Fault::passing)?;
    Ok(SqliteConnectOptions::new().filename(path))
}

#[cfg(unix)]
fn free_bytes(folder: &Path) -> Option<u64> {
    let disk = rustix::fs::statvfs(folder)
        .ok()
        .filter(|disk| disk.f_blocks > 0)?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn free_bytes(_: &Path) -> Option<u64> {
    None
}

fn pool_of(most: u32) -> SqlitePoolOptions {
    let options = SqlitePoolOptions::new().max_connections(most);
    options.acquire_timeout(PATIENCE)
}

impl Sqlite {
    pub async fn in_memory() -> Result<Self> {
        let options = (SqliteConnectOptions::new().filename(format!("/{}", random_id())))
            .vfs("memdb")
            .create_if_missing(true);
        Ok(Self {
            folder: None,
            _anchor: Some(SqliteConnection::connect_with(&options).await?.into()),
            pool: pool_of(1).connect_with(options).await?,
        })
    }

    /// A commit is on the disk before it is acknowledged, and what is deleted is overwritten.
    pub async fn in_folder(folder: &Path) -> Result<Self> {
        let mut builder = std::fs::DirBuilder::new();
        // It will hold shoppers' contacts. A folder that is there already keeps its mode.
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        (builder.recursive(true).create(folder)).map_err(Fault::passing)?;
        let options = (file_in(folder)?.create_if_missing(true))
            .busy_timeout(Duration::from_secs(20))
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            .pragma("secure_delete", "ON")
            // In KiB, for each connection. The system caches the file once for them all.
            .pragma("cache_size", "-256");
        Ok(Self {
            pool: pool_of(MOST_CONNECTIONS).connect_with(options).await?,
            folder: Some(folder.to_owned()),
            _anchor: None,
        })
    }

    pub async fn connect(&self, in_transaction: bool) -> Result<Link> {
        Ok(match in_transaction {
            true => Link::Transaction(self.pool.begin_with("BEGIN IMMEDIATE").await?),
            false => Link::Plain(self.pool.acquire().await?),
        })
    }

    /// Writes go on for a while on a full disk, into the log's own room.
    pub fn has_room(&self) -> bool {
        let free = self.folder.as_deref().and_then(free_bytes);
        free.is_none_or(|free| free >= LEAST_ROOM)
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}

/// Writes a consistent copy of a folder's database, which may be in use, to a new file.
pub(crate) async fn back_up(folder: &Path, copy: &str) -> std::result::Result<(), CatalogError> {
    // SQLite takes an empty file for a new one.
    if std::fs::metadata(copy).is_ok_and(|there| there.len() > 0) {
        let message = format!("{copy} is there already, and a backup is never overwritten");
        return Err(CatalogError::conflict("backup_exists", message));
    } else if !folder.join(FILE_NAME).exists() {
        let reason = format!("{} has no {FILE_NAME}", folder.display());
        return Err(CatalogError::Unavailable(reason));
    }
    let copying = async {
        let mut connection = SqliteConnection::connect_with(&file_in(folder)?).await?;
        let vacuum = sqlx::query("VACUUM INTO $1").bind(copy);
        vacuum.execute(&mut connection).await?;
        Result::Ok(connection.close().await?)
    };
    Ok(copying.await?)
}

fn encoded(cells: Vec<Cell>) -> SqliteArguments {
    let mut arguments = SqliteArguments::default();
    for cell in cells {
        let added = match cell {
            Cell::Number(number) => arguments.add(number),
            Cell::Text(text) => arguments.add(text),
            Cell::Bytes(bytes) => arguments.add(bytes),
        };
        added.expect("text, numbers and bytes can be encoded");
    }
    arguments
}

/// Here a value has a type, and not its column.
fn decoded(row: SqliteRow) -> Result<Row> {
    let cell = |column| {
        use sqlx::{TypeInfo, ValueRef};
        Ok(match row.try_get_raw(column)?.type_info().name() {
            "TEXT" => Cell::Text(row.try_get_unchecked(column)?),
            "BLOB" => Cell::Bytes(row.try_get_unchecked(column)?),
            _ => Cell::Number(row.try_get_unchecked(column)?),
        })
    };
    (0..row.len()).map(cell).collect::<Result<_>>().map(Row::of)
}

impl Link {
    fn connection(&mut self) -> &mut SqliteConnection {
        match self {
            Self::Plain(connection) => connection,
            Self::Transaction(transaction) => transaction,
        }
    }

    pub async fn execute(&mut self, sql: &'static str, arguments: Vec<Cell>) -> Result<u64> {
        let statement = sqlx::query_with(sql, encoded(arguments));
        Ok(statement.execute(self.connection()).await?.rows_affected())
    }

    pub async fn query(&mut self, sql: &'static str, arguments: Vec<Cell>) -> Result<Vec<Row>> {
        let statement = sqlx::query_with(sql, encoded(arguments));
        let rows = statement.fetch_all(self.connection()).await?;
        rows.into_iter().map(decoded).collect()
    }

    pub async fn script(&mut self, sql: &str) -> Result<()> {
        let script = sqlx::raw_sql(AssertSqlSafe(sql));
        Ok(script.execute(self.connection()).await.map(drop)?)
    }

    pub async fn commit(self) -> Result<()> {
        match self {
            Self::Plain(_) => Ok(()),
            Self::Transaction(transaction) => Ok(transaction.commit().await?),
        }
    }
}
