//! Which version of each model is live. It changes in one row, so in one step.

use super::actor::Actor;
use super::database::{Connection, sql};
use super::model_row::{lock, lock_or_create};
use super::versions::{attach, insert, not_compiled, one_version};
use super::{Catalog, CatalogError, Result, now, stock};
use crate::base::checksum;
use crate::formats::Bundle;
use crate::model::Model;
use crate::server::work::Artifact;

impl Catalog {
    pub async fn publish(
        &self,
        id: &str,
        version: u64,
        accepts_loss: bool,
        by: &Actor,
    ) -> Result<()> {
        let mut transaction = self.transaction().await?;
        lock(&mut transaction, id).await?;
        publish(&mut transaction, id, version, accepts_loss, (now(), by)).await?;
        transaction.commit().await
    }

    /// Goes back to the highest published version below the live one, and returns it.
    pub async fn roll_back(&self, id: &str, by: &Actor) -> Result<u64> {
        let mut transaction = self.transaction().await?;
        lock(&mut transaction, id).await?;
        let Some(version) = before_live(&mut transaction, id).await? else {
            return Err(CatalogError::conflict(
                "no_earlier_version",
                "no published version comes before a live one",
            ));
        };
        set_live(&mut transaction, id, Some(version), now()).await?;
        by.did(
            "model.rolled_back",
            Some(id),
            &format!("to version {version}"),
            &mut transaction,
        )
        .await?;
        transaction.commit().await?;
        Ok(version)
    }

    /// The version that a roll-back leads to.
    pub async fn before_live(&self, id: &str) -> Result<Option<u64>> {
        before_live(&mut self.connection().await?, id).await
    }

    /// Takes a model off sale. Its versions and saved configurations stay.
    pub async fn archive(&self, id: &str, by: &Actor) -> Result<()> {
        let mut transaction = self.transaction().await?;
        lock(&mut transaction, id).await?;
        set_live(&mut transaction, id, None, now()).await?;
        by.did("model.archived", Some(id), "", &mut transaction)
            .await?;
        transaction.commit().await
    }

    /// The compiled file that the server was last started with under this id.
    pub async fn last_loaded(&self, id: &str) -> Result<Option<Vec<u8>>> {
        let found = last_loaded(&mut self.connection().await?, id).await?;
        match found {
            Some((version, _)) => self.compiled_file(id, version as u64).await.map(Some),
            None => Ok(None),
        }
    }

    /// Publishes what the server is started with. If that is the same as last time, whatever an
    /// admin has published or archived since stays so. Returns the version that it is stored as.
    pub async fn load(
        &self,
        id: &str,
        model: &Model,
        bundle: &Bundle,
        artifact: &Artifact,
    ) -> Result<u64> {
        let (packed, server) = (bundle.pack(), Actor::server());
        let fingerprint =
            checksum((checksum(&bundle.content) + &checksum(artifact.file.as_bytes())).as_bytes());
        let mut transaction = self.transaction().await?;
        lock_or_create(&mut transaction, id).await?;
        if let Some((version, last)) = last_loaded(&mut transaction, id).await?
            && last == fingerprint
        {
            mend(&mut transaction, id, version, artifact).await?;
            return transaction.commit().await.map(|()| version as u64);
        }
        let (name, file_name) = (model.name(), &bundle.file_name);
        let version = insert(&mut transaction, id, name, file_name, packed).await?;
        stock::import(&mut transaction, id, model.0.sold_out.as_deref(), &server).await?;
        let mark = sql("UPDATE versions SET fingerprint = $3 WHERE model = $1 AND version = $2");
        mark.text(id)
            .number(version)
            .text(&*fingerprint)
            .run(&mut transaction)
            .await?;
        let version = attach(&mut transaction, id, version, artifact).await?;
        publish(&mut transaction, id, version, true, (now(), &server)).await?;
        transaction.commit().await?;
        Ok(version)
    }

    /// Each with how often it was compiled.
    pub(super) async fn live_versions(&self) -> Result<Vec<(String, i64, i64)>> {
        let statement = sql(
            "SELECT id, live, compiles FROM models JOIN versions ON model = id AND version = live",
        );
        statement.rows(&mut self.connection().await?).await
    }

    /// When a version was first published and last replaced, and how often it was compiled.
    pub(super) async fn history(
        &self,
        id: &str,
        version: u64,
    ) -> Result<(Option<i64>, Option<i64>, i64)> {
        let statement = sql(
            "SELECT published_at, retired_at, compiles FROM versions WHERE model = $1 AND version = $2",
        );
        let row = statement
            .text(id)
            .number(version)
            .row(&mut self.connection().await?)
            .await?;
        row.ok_or_else(|| CatalogError::unknown_version(id, version))
    }
}

/// Puts back the file that a version was loaded with, if another is stored.
async fn mend(
    connection: &mut Connection,
    id: &str,
    version: i64,
    artifact: &Artifact,
) -> Result<()> {
    let differs = sql(
        "UPDATE versions SET damaged = 1 WHERE model = $1 AND version = $2
        AND (SELECT compiled FROM contents WHERE model = $1 AND version = $2) <> $3",
    );
    let differs = differs
        .text(id)
        .number(version)
        .bytes(artifact.file.clone().into());
    if differs.run(connection).await? {
        attach(connection, id, version as u64, artifact).await?;
    }
    Ok(())
}

async fn before_live(connection: &mut Connection, id: &str) -> Result<Option<u64>> {
    let statement = sql("SELECT version FROM versions JOIN models ON id = model
        WHERE id = $1 AND version < live AND published_at IS NOT NULL ORDER BY version DESC LIMIT 1");
    let row: Option<(i64,)> = statement.text(id).row(connection).await?;
    Ok(row.map(|(version,)| version as u64))
}

async fn last_loaded(connection: &mut Connection, id: &str) -> Result<Option<(i64, String)>> {
    let statement = sql("SELECT version, fingerprint FROM versions
        WHERE model = $1 AND fingerprint IS NOT NULL ORDER BY version DESC LIMIT 1");
    statement.text(id).row(connection).await
}

/// The model's row must be locked. A version that was published before has had its consent.
pub(super) async fn publish(
    connection: &mut Connection,
    id: &str,
    version: u64,
    accepts_loss: bool,
    (asked_at, by): (i64, &Actor),
) -> Result<()> {
    let found = one_version(connection, id, version).await?;
    let headline = found.compiled.ok_or_else(|| not_compiled(version))?;
    if found.loses_products && found.published_at.is_none() && !accepts_loss {
        let message = format!(
            "version {version} loses products: {headline}; publish it with `accept_loss` if that is intended"
        );
        return Err(CatalogError::conflict("loses_products", message));
    }
    set_live(connection, id, Some(version), asked_at).await?;
    by.did(
        "model.published",
        Some(id),
        &format!("version {version}"),
        connection,
    )
    .await
}

async fn set_live(
    connection: &mut Connection,
    id: &str,
    version: Option<u64>,
    asked_at: i64,
) -> Result<()> {
    let retire = sql("UPDATE versions SET retired_at = $2
        WHERE model = $1 AND version = (SELECT live FROM models WHERE id = $1)");
    retire.text(id).number(now()).run(connection).await?;
    let promote = sql(
        "UPDATE versions SET retired_at = NULL, published_at = COALESCE(published_at, $3)
        WHERE model = $1 AND version = $2",
    );
    promote
        .text(id)
        .number_or_null(version)
        .number(now())
        .run(connection)
        .await?;
    let switch = sql("UPDATE models SET live = $2, archived = $3, decided_at = $4 WHERE id = $1");
    (switch
        .text(id)
        .number_or_null(version)
        .number(version.is_none())
        .number(asked_at))
    .run(connection)
    .await?;
    Ok(())
}
