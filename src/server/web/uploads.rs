//! Turns what an admin uploads into drafts.

use serde::Serialize;
use utoipa::ToSchema;

use super::api_error::ApiError;
use super::app::App;
use super::extract::Form;
use crate::base::text::{counted, listed};
use crate::formats::{Bundle, Draft, Drafts, ReadSettings};
use crate::server::catalog::{Actor, NewVersion, off_thread};
use crate::server::work::Task;

/// Each is stored and compiled in turn, while the request waits.
const MOST_PRODUCTS: usize = 20_000;

#[derive(Serialize, ToSchema)]
pub(super) struct Imported {
    pub models: Vec<Uploaded>,
    /// What was assumed or left out, for the file as a whole.
    pub warnings: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Uploaded {
    pub id: String,
    pub name: String,
    pub version: u64,
    /// The job that compiles and publishes it, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub job: Option<u64>,
    /// What was assumed or left out.
    pub warnings: Vec<String>,
}

impl Form {
    pub(super) fn flag(&self, name: &str) -> Result<bool, ApiError> {
        match self.get(name) {
            None | Some("false") => Ok(false),
            Some("true") => Ok(true),
            Some(_) => Err(ApiError::invalid(name, "give `true` or `false`")),
        }
    }

    pub(super) fn read_settings(&self) -> Result<ReadSettings, ApiError> {
        let text = |name| self.get(name).map(|text| text.trim().to_owned());
        let column = |text: &str| match text.rsplit_once('=') {
            Some((heading, role)) => Ok((heading.to_owned(), role.to_owned())),
            None => Err(ApiError::invalid("column", "write it like `RRP=price`")),
        };
        let columns = self
            .all("column")
            .filter(|text| !text.is_empty())
            .map(column);
        Ok(ReadSettings {
            columns: columns.collect::<Result<_, _>>()?,
            product: text("product"),
            currency: text("currency"),
            encoding: text("encoding"),
            in_stock_only: self.flag("in_stock_only")?,
            published_only: self.flag("published_only")?,
            strict: self.flag("strict")?,
        })
    }
}

pub(super) fn of_reading(error: crate::base::Error) -> ApiError {
    match error {
        crate::base::Error::BadSetting { field, reason } => ApiError::invalid(field, reason),
        _ => error.into(),
    }
}

pub(super) async fn drafts_in(bundle: Bundle, settings: ReadSettings) -> Result<Drafts, ApiError> {
    off_thread(move || bundle.examine(&settings).0)
        .await
        .map_err(of_reading)
}

/// The one draft, or of several products the one whose handle is `id`.
pub(super) fn wanted(id: &str, drafts: &[Draft]) -> Result<usize, ApiError> {
    App::check_id(id)?;
    let index = drafts
        .iter()
        .position(|draft| drafts.len() == 1 || draft.product.as_deref() == Some(id));
    index.ok_or_else(|| {
        let products = listed(drafts.iter().filter_map(|draft| draft.product.as_deref()));
        ApiError::invalid(
            "product",
            format!(
                "the export holds {}; choose one of {products}",
                counted(drafts.len(), "product")
            ),
        )
    })
}

/// Those of the products of an export.
pub(super) fn ids_of(drafts: &[Draft]) -> Result<Vec<String>, ApiError> {
    if drafts.len() > MOST_PRODUCTS {
        return Err(ApiError::invalid(
            "body",
            format!("an export may hold {}", counted(MOST_PRODUCTS, "product")),
        ));
    }
    let id_of = |draft: &Draft| {
        let id = draft.product.clone().ok_or_else(|| {
            ApiError::invalid(
                "body",
                "this is no export of Shopify, WooCommerce, Magento or PrestaShop",
            )
        })?;
        App::check_id(&id).map(|()| id)
    };
    drafts.iter().map(id_of).collect()
}

impl App {
    /// Stores the draft that is [`wanted`]; with `follows`, only if that is the latest version.
    pub(super) async fn upload(
        &self,
        id: &str,
        Drafts {
            mut drafts,
            warnings,
            ..
        }: Drafts,
        follows: Option<u64>,
        by: &Actor,
    ) -> Result<Uploaded, ApiError> {
        let index = wanted(id, &drafts)?;
        let mut uploaded = self
            .store_draft(id, drafts.swap_remove(index), follows, by)
            .await?;
        uploaded.warnings.extend(warnings);
        Ok(uploaded)
    }

    /// Stores every product of an export under its own id.
    pub(super) async fn import(
        &self,
        Drafts {
            drafts, warnings, ..
        }: Drafts,
        publish: bool,
        by: &Actor,
    ) -> Result<Imported, ApiError> {
        let ids = ids_of(&drafts)?;
        let mut models = Vec::new();
        for (id, draft) in ids.iter().zip(drafts) {
            let mut uploaded = self.store_draft(id, draft, None, by).await?;
            if publish {
                let task = Task::step("compile", uploaded.version, ("publish", true.into()));
                uploaded.job = Some(self.catalog.add_job(Some(id), &task, by).await?);
            }
            models.push(uploaded);
        }
        Ok(Imported { models, warnings })
    }

    async fn store_draft(
        &self,
        id: &str,
        Draft {
            model,
            bundle,
            sold_out,
            ..
        }: Draft,
        follows: Option<u64>,
        by: &Actor,
    ) -> Result<Uploaded, ApiError> {
        let (name, mut warnings) = (model.name().to_owned(), model.warnings().to_vec());
        if bundle.is_compiled() {
            let warning = "of a compiled file only its model is taken; compile it with the settings that you want";
            warnings.push(warning.to_owned());
        }
        drop(model);
        let (packed, file_name) = off_thread(move || (bundle.pack(), bundle.file_name)).await;
        let has_stock = sold_out.is_some();
        let new = NewVersion {
            name: name.clone(),
            file_name,
            packed,
            sold_out,
            follows,
        };
        let version = self.catalog.add_version(id, new, by).await?;
        if has_stock {
            // Should this fail, the next poll reads it.
            let _ = self.live_models.refresh_stock().await;
        }
        Ok(Uploaded {
            id: id.to_owned(),
            name,
            version,
            job: None,
            warnings,
        })
    }
}
