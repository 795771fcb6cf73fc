//! A model while it is edited: what an editor opens, and how that becomes a version.

use axum::http::StatusCode;

use super::api_error::ApiError;
use super::app::App;
use super::uploads::drafts_in;
use crate::formats::{Bundle, Document, ReadSettings, text_of};
use crate::server::catalog::{Actor, WorkingCopy, off_thread};

/// Each change sends the text to the server and back.
const LONGEST_TEXT: usize = 4 << 20;
/// Where the files go that are uploaded in the forms.
pub(super) const UPLOADS: &str = "uploads/";

/// Forms edit YAML or JSON, so any other source is written as YAML.
fn editable(id: &str, bundle: Bundle) -> Result<Bundle, ApiError> {
    match text_of(&bundle.content) {
        Some(text) if Document::suits(&text, &bundle.file_name) => Ok(bundle),
        _ => Ok(Bundle::of_model(id, &bundle.read()?.into_model())),
    }
}

/// In UTF-8, with the line ends and the mark that the file had.
fn encoded_like(earlier: &[u8], text: &str) -> Vec<u8> {
    if text_of(earlier).is_some_and(|earlier| earlier == text) {
        return earlier.to_vec();
    }
    let mark = "\u{feff}".as_bytes();
    let mark = if earlier.starts_with(mark) { mark } else { &[] };
    match earlier.windows(2).any(|pair| pair == b"\r\n") {
        true => [mark, text.replace('\n', "\r\n").as_bytes()].concat(),
        false => [mark, text.as_bytes()].concat(),
    }
}

pub(super) fn check_length(text: &str) -> Result<(), ApiError> {
    let limit = LONGEST_TEXT >> 20;
    let detail = format!("forms take a model of up to {limit} MiB; edit this one as a file");
    let too_large = || ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", detail);
    (text.len() <= LONGEST_TEXT)
        .then_some(())
        .ok_or_else(too_large)
}

fn stamp_of_version(version: u64) -> String {
    format!("version {version}")
}

impl App {
    /// That of [`Self::working_copy`], without reading its text.
    pub(super) async fn working_stamp(&self, id: &str) -> Result<String, ApiError> {
        Ok(
            match self.catalog.working_copies(Some(id), 1).await?.pop() {
                Some(copy) => copy.stamp,
                None => stamp_of_version(self.catalog.entry(id).await?.latest),
            },
        )
    }

    /// Version 0 is empty.
    pub(super) async fn editable_version(
        &self,
        id: &str,
        version: u64,
    ) -> Result<Bundle, ApiError> {
        if version == 0 {
            return Ok(Bundle::default());
        }
        let (bundle, id) = (self.catalog.bundle(id, version).await?, id.to_owned());
        off_thread(move || editable(&id, bundle)).await
    }

    /// The one that is stored, or else the latest version as it stands.
    pub(super) async fn working_copy(&self, id: &str) -> Result<WorkingCopy, ApiError> {
        if let Some(copy) = self.catalog.working_copy(id).await? {
            return Ok(copy);
        }
        let entry = self.catalog.entry(id).await?;
        let bundle = self.editable_version(id, entry.latest).await?;
        let text = text_of(&bundle.content).unwrap_or_default();
        check_length(&text)?;
        Ok(WorkingCopy {
            model: entry.id,
            stamp: stamp_of_version(entry.latest),
            base: entry.latest,
            name: entry.name,
            file_name: bundle.file_name,
            text,
            saved: None,
        })
    }

    /// With its files, and whether it differs from the version that it began with.
    pub(super) async fn working_bundle(
        &self,
        copy: &WorkingCopy,
    ) -> Result<(Bundle, bool), ApiError> {
        let base = self.editable_version(&copy.model, copy.base).await?;
        let (content, mut attachments) =
            (encoded_like(&base.content, &copy.text), base.attachments);
        attachments.extend(self.catalog.working_files(&copy.model, None).await?);
        let differs = content != base.content;
        let bundle = Bundle {
            file_name: copy.file_name.clone(),
            content,
            attachments,
        };
        Ok((bundle, differs))
    }

    /// The latest version, or 0, and whether it says anything else than the version `seen`. A compile
    /// may add a version that does not.
    pub(super) async fn latest_since(&self, id: &str, seen: u64) -> Result<(u64, bool), ApiError> {
        let latest = self.catalog.find_entry(id).await?.map_or(0, |it| it.latest);
        let differs = latest != seen
            && (seen == 0
                || self.catalog.source(id, seen).await? != self.catalog.source(id, latest).await?);
        Ok((latest, differs))
    }

    /// Refuses to pass over a version that came after `seen`, the latest that its author knew of.
    pub(super) async fn store_edit(
        &self,
        id: &str,
        bundle: Bundle,
        seen: Option<u64>,
        by: &Actor,
    ) -> Result<u64, ApiError> {
        let follows = match seen {
            Some(seen) => match self.latest_since(id, seen).await? {
                (latest, false) => Some(latest),
                (_, true) => Some(seen),
            },
            None => None,
        };
        let mut drafts = drafts_in(bundle, ReadSettings::default()).await?;
        // A list that only came along with the text is no new word on the stock.
        for draft in &mut drafts.drafts {
            if let Some(list) = &draft.sold_out
                && self.catalog.was_imported(id, list).await?
            {
                draft.sold_out = None;
            }
        }
        Ok(self.upload(id, drafts, follows, by).await?.version)
    }
}
