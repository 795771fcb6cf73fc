//! The forms in which a seller builds a product. The script in `static/forms` draws them.
//!
//! It holds the model as a tree of texts, and sends each change with the text that it was made to.
//! The server writes the change into that text, and keeps the result as the working copy.

mod files;
mod new_product;
mod review;

use std::sync::Arc;

use askama::Template;
use axum::extract::State;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::answer::{Answer, go_to, page};
use super::notation::{forms_url, model_url, version_url};
use super::publishing;
use super::session::{Posted, Session};
use crate::formats::Document;
use crate::server::catalog::{WorkingCopy, off_thread};
use crate::server::web::api_error::ApiError;
use crate::server::web::app::{App, Shared};
use crate::server::web::editing::{UPLOADS, check_length};
use crate::server::web::extract::Path;

pub(super) fn routes() -> Router<Arc<App>> {
    Router::new()
        .route(
            "/admin/new",
            get(new_product::ask).post(new_product::create),
        )
        .route("/admin/new/{example}", get(new_product::picture))
        .route("/admin/forms/{id}", get(show))
        .route("/admin/forms/{id}/copy", get(read).post(change))
        .route("/admin/forms/{id}/store", post(store))
        .route("/admin/forms/{id}/discard", post(discard))
        .route("/admin/forms/{id}/files", get(files::show).post(files::add))
        .route("/admin/forms/{id}/review", get(review::review))
        .route("/admin/forms/{id}/preview", get(review::preview))
        .route(
            "/admin/forms/{id}/preview/images/{index}",
            get(review::picture),
        )
}

#[derive(Template)]
#[template(path = "admin/forms.html")]
struct FormsPage {
    session: Session,
    copy: WorkingCopy,
    /// A version that someone stored after this work began.
    newer: Option<u64>,
    /// The name of the source, if that had to be written as YAML.
    converted_from: Option<String>,
}

/// The working copy as the script sees it.
#[derive(Serialize)]
struct Snapshot {
    stamp: String,
    text: String,
    /// Null if forms cannot show the text, for the reason in `unreadable`.
    tree: Option<Value>,
    unreadable: Option<String>,
    changed_by: Option<String>,
}

#[derive(Deserialize)]
struct Change {
    /// Of the copy that it follows.
    stamp: String,
    text: String,
    /// Without it, the text itself is the change.
    tree: Option<Value>,
}

impl Snapshot {
    async fn of(copy: WorkingCopy) -> Self {
        let read = move || {
            let tree = Document::parse(&copy.text).map(|document| document.tree);
            Self {
                unreadable: tree.as_ref().err().cloned(),
                tree: tree.ok(),
                stamp: copy.stamp,
                text: copy.text,
                changed_by: copy.saved.map(|saved| saved.0),
            }
        };
        off_thread(read).await
    }
}

impl Change {
    /// The stamp, the new text, and the name in it.
    fn apply(json: &str) -> Result<(String, String, Option<String>), ApiError> {
        let Self { stamp, text, tree } =
            serde_json::from_str(json).map_err(|error| ApiError::invalid("change", error))?;
        check_length(&text)?;
        let (text, tree) = match (Document::parse(&text), tree) {
            (Ok(document), Some(tree)) => {
                let detail = "this change would disturb other parts of the file; undo it, and make it under YAML";
                let written = document.with(&tree);
                let written = written.ok_or_else(|| ApiError::invalid("change", detail))?;
                (written, tree)
            }
            (Err(reason), Some(_)) => return Err(ApiError::invalid("change", reason)),
            (document, None) => (text.clone(), document.map(|it| it.tree).unwrap_or_default()),
        };
        check_length(&text)?;
        Ok((stamp, text, tree["name"].as_str().map(str::to_owned)))
    }
}

async fn show(State(app): Shared, session: Session, Path(id): Path<String>) -> Answer {
    let copy = app.working_copy(&id).await?;
    let (latest, is_overtaken) = app.latest_since(&id, copy.base).await?;
    let source = match copy.base {
        0 => None,
        base => Some(app.catalog.version(&id, Some(base)).await?.file_name),
    };
    page(&FormsPage {
        session,
        newer: is_overtaken.then_some(latest),
        converted_from: source.filter(|name| *name != copy.file_name),
        copy,
    })
}

async fn read(State(app): Shared, Path(id): Path<String>) -> Result<Json<Snapshot>, ApiError> {
    Ok(Json(Snapshot::of(app.working_copy(&id).await?).await))
}

/// Answers with the copy as it then stands: with 409 if that is someone else's change.
async fn change(
    State(app): Shared,
    session: Session,
    Path(id): Path<String>,
    Posted(form): Posted,
) -> Result<Response, ApiError> {
    let apply = move || Change::apply(form.get("change").unwrap_or_default());
    let (stamp, text, name) = off_thread(apply).await?;
    let mut copy = app.working_copy(&id).await?;
    if copy.stamp == stamp && copy.text != text {
        (copy.text, copy.name) = (text.clone(), name.unwrap_or(copy.name));
        match app.catalog.keep_working_copy(&copy, &session.actor).await? {
            Some(stamp) => copy.stamp = stamp,
            None => copy = app.working_copy(&id).await?,
        }
    }
    // A change that is sent again, as its answer was lost, is no conflict.
    let status = match copy.text == text {
        true => StatusCode::OK,
        false => StatusCode::CONFLICT,
    };
    Ok((status, Json(Snapshot::of(copy).await)).into_response())
}

fn changed_meanwhile() -> ApiError {
    let detail = "someone else has just changed this product; look at it, and try again";
    ApiError::new(StatusCode::CONFLICT, "stale_copy", detail)
}

/// Makes a version of the working copy, unless nothing has changed. `over` is a later version that
/// the admin has agreed to pass over.
async fn store(
    State(app): Shared,
    session: Session,
    Path(id): Path<String>,
    Posted(form): Posted,
) -> Result<Response, ApiError> {
    let copy = app.working_copy(&id).await?;
    if form.get("stamp") != Some(&copy.stamp) {
        return Err(changed_meanwhile());
    }
    let seen = form.number("over")?.unwrap_or(copy.base);
    let version = match app.working_bundle(&copy).await? {
        (bundle, true) => {
            let bundle = off_thread(move || bundle.tidied(UPLOADS)).await?;
            (app.store_edit(&id, bundle, Some(seen), &session.actor)).await?
        }
        _ => app.catalog.entry(&id).await?.latest,
    };
    app.catalog.end_working_copy(&copy, None).await?;
    let url = match form.flag("publish")? {
        true => publishing::begin(&app, &id, version, &session.actor).await?,
        false => version_url(&id, version),
    };
    Ok(Json(format!("{}{url}", app.root)).into_response())
}

async fn discard(
    State(app): Shared,
    session: Session,
    Path(id): Path<String>,
    Posted(form): Posted,
) -> Answer {
    let copy = app.working_copy(&id).await?;
    let by = Some(&session.actor);
    let is_as_seen = form.get("stamp") == Some(&copy.stamp);
    if copy.saved.is_some() && !(is_as_seen && app.catalog.end_working_copy(&copy, by).await?) {
        return Err(changed_meanwhile().into());
    }
    match app.catalog.find_entry(&id).await? {
        Some(_) => go_to(&forms_url(&id)),
        None => go_to("/admin"),
    }
}
