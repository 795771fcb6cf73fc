//! What admins do, whether through the API or through the pages.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::api_error::ApiError;
use super::app::App;
use super::assets::download;
use super::preview::ContentChanges;
use crate::configure::Comparison;
use crate::formats::Bundle;
use crate::server::catalog::{
    Actor, Job, Listing, QuoteFilter, Role, StoredRecord, Token, off_thread,
};

const LONGEST_ID: usize = 200;
const LONGEST_NAME: usize = 100;
/// Saved configurations are tried against a version in batches, newest first, for this long.
const TIME_FOR_SAVED: Duration = Duration::from_secs(5);
const MOST_LISTED: usize = 100;

/// What publishing a version would change.
#[derive(Serialize, ToSchema)]
pub(super) struct Changes {
    /// The live version, which it is compared with.
    pub live: Option<u64>,
    #[serde(flatten)]
    pub offer: Comparison,
    #[serde(flatten)]
    pub content: ContentChanges,
    pub saved: SavedImpact,
}

/// The saved configurations of this model.
#[derive(Default, Serialize, ToSchema)]
pub(super) struct SavedImpact {
    pub total: u64,
    /// Fewer than `total` if time ran out. The newest are checked first.
    pub checked: u64,
    /// How many of those this version does not offer.
    pub invalid: u64,
    /// The first 100 of their ids, for a token with the role `quotes`.
    pub ids: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum FileKind {
    Source,
    Compiled,
}

impl App {
    pub(super) fn check_id(id: &str) -> Result<(), ApiError> {
        let is_usable = (1..=LONGEST_ID).contains(&id.len())
            && !matches!(id, "." | "..")
            && !id.contains(|character: char| character.is_control() || "/\\".contains(character));
        if !is_usable {
            let rule =
                format!("an id has 1 to {LONGEST_ID} bytes, with no slash or control character");
            return Err(ApiError::invalid("id", rule));
        }
        Ok(())
    }

    /// With its secret.
    pub(super) async fn add_token(
        &self,
        name: &str,
        mut roles: Vec<Role>,
        by: &Actor,
    ) -> Result<(Token, String), ApiError> {
        let name = name.trim();
        if !(1..=LONGEST_NAME).contains(&name.chars().count())
            || name.starts_with('(')
            || name.contains(char::is_control)
        {
            let rule = format!(
                "a name has 1 to {LONGEST_NAME} characters on one line, and does not start with a bracket"
            );
            return Err(ApiError::invalid("name", rule));
        }
        roles.sort_by_key(|&role| role as u8);
        roles.dedup();
        if roles.is_empty() {
            return Err(ApiError::invalid("roles", "give the token a role"));
        }
        Ok(self.catalog.add_token(name, &roles, by).await?)
    }

    /// A model file that comes alone may use the pictures and submodels of the latest version.
    pub(super) async fn with_earlier_attachments(
        &self,
        id: &str,
        mut bundle: Bundle,
    ) -> Result<Bundle, ApiError> {
        if bundle.attachments.is_empty()
            && !bundle.is_compiled()
            && let Some(entry) = self.catalog.find_entry(id).await?
        {
            bundle.attachments = self.catalog.bundle(id, entry.latest).await?.attachments;
        }
        Ok(bundle)
    }

    pub(super) async fn file(
        &self,
        id: &str,
        version: u64,
        kind: FileKind,
    ) -> Result<Response, ApiError> {
        let (name, content) = match kind {
            FileKind::Compiled => (
                format!("{id}.bfr"),
                self.catalog.compiled_file(id, version).await?,
            ),
            FileKind::Source => match self.catalog.source(id, version).await? {
                (_, packed) if Bundle::is_archive(&packed) => (format!("{id}.zip"), packed),
                file => file,
            },
        };
        Ok(download(&name, "application/octet-stream", content))
    }

    pub(super) async fn changes(
        &self,
        id: &str,
        version: u64,
        reader: &Actor,
    ) -> Result<Changes, ApiError> {
        let (draft, live) = (
            self.live_models.draft(id, version).await?,
            self.live_models.live().get(id).cloned(),
        );
        let mut saved = self.impact_on_saved(&draft).await?;
        // An id opens its quote.
        if !reader.has(Role::Quotes) {
            saved.ids.clear();
        }
        let compare = move || {
            let (before, after) = (live.as_ref().map(|live| &*live.compiled), &*draft.compiled);
            Changes {
                live: live.as_ref().map(|live| live.version),
                offer: after.compared_to(before),
                content: ContentChanges::between(before.map(|it| it.model()), after.model()),
                saved,
            }
        };
        Ok(off_thread(compare).await)
    }

    async fn impact_on_saved(&self, draft: &Arc<Listing>) -> Result<SavedImpact, ApiError> {
        let filter = QuoteFilter::of_model(&draft.id);
        let mut saved = SavedImpact {
            total: self.catalog.quote_count(&filter).await?,
            ..SavedImpact::default()
        };
        let (started, mut reader) = (Instant::now(), self.catalog.quotes(&filter, 0, saved.total));
        let picks = |stored: StoredRecord| stored.quote.open().map(|it| (it.id, it.quote.picks()));
        while let Some(time_left) = TIME_FOR_SAVED.checked_sub(started.elapsed()) {
            let (ids, lists): (Vec<_>, Vec<_>) = reader.next(picks).await?.into_iter().unzip();
            let draft = draft.clone();
            let verdicts = off_thread(move || draft.compiled.still_offers(&lists, time_left)).await;
            let Some(verdicts) = verdicts.ok().filter(|verdicts| !verdicts.is_empty()) else {
                break;
            };
            saved.checked += verdicts.len() as u64;
            for (id, _) in ids.into_iter().zip(verdicts).filter(|&(_, holds)| !holds) {
                saved.invalid += 1;
                saved
                    .ids
                    .extend((saved.ids.len() < MOST_LISTED).then_some(id));
            }
        }
        Ok(saved)
    }

    /// Whoever is told of a publication finds it in effect on this replica.
    pub(super) async fn catch_up(&self) {
        // The change is stored. If this fails, the next poll makes up for it.
        let _ = self.live_models.refresh().await;
    }

    pub(super) async fn job(&self, id: u64) -> Result<Job, ApiError> {
        let job = self.catalog.job(id).await?;
        if job.published {
            self.catch_up().await;
        }
        Ok(job)
    }
}
