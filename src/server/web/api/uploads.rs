//! The admins' routes that take files.

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, FromRequest, RawQuery, Request, State};
use axum::http::StatusCode;
use axum::{Extension, Json};
use utoipa_axum::routes;

use crate::formats::{Bundle, usual_extension};
use crate::server::catalog::{Actor, off_thread};
use crate::server::web::api_error::ApiError;
use crate::server::web::app::{App, Routes, Shared};
use crate::server::web::extract::{Form, Path, bytes_of};
use crate::server::web::limits::MAX_UPLOAD_BYTES;
use crate::server::web::preview::Preview;
use crate::server::web::uploads::{Imported, Uploaded, drafts_in};

pub(super) fn routes() -> Routes {
    (Routes::default().routes(routes!(upload_model)))
        .routes(routes!(import_export))
        .routes(routes!(preview_upload))
        .layer(DefaultBodyLimit::max(MAX_UPLOAD_BYTES))
}

/// The parameters of [`crate::ReadSettings`], for the OpenAPI document.
#[derive(utoipa::IntoParams)]
#[into_params(parameter_in = Query)]
#[expect(dead_code, reason = "the handlers read them as a form")]
struct Reading {
    /// The one product to take from a shop export, by its handle or SKU.
    product: Option<String>,
    /// The currency of a table or a shop export that names none.
    currency: Option<String>,
    /// The encoding of text, such as `windows-1250`.
    encoding: Option<String>,
    /// Leave out the variants that are sold out.
    in_stock_only: Option<bool>,
    /// Leave out the products that are drafts or archived.
    published_only: Option<bool>,
    /// Refuse a shop export that has a faulty row, instead of leaving the row out.
    strict: Option<bool>,
    /// The role of a column, such as `RRP=price` or `Cost=ignore`. It may be repeated.
    column: Option<Vec<String>>,
}

/// A body that is a file by itself is named after `id`.
async fn bundle_in(
    app: &Arc<App>,
    request: Request,
    id: &str,
    query: &Form,
) -> Result<Bundle, ApiError> {
    let (files, bytes) = match Form::is_multipart(&request) {
        true => (Form::from_request(request, app).await?.files, None),
        false => (Vec::new(), Some(bytes_of(request).await?)),
    };
    let stem = id.replace(
        |character: char| character.is_control() || "/\\".contains(character),
        "-",
    );
    let main = query.get("main").map(str::to_owned);
    let gather = move || {
        let alone =
            bytes.map(|bytes| (format!("{stem}.{}", usual_extension(&bytes)), bytes.into()));
        Bundle::from_upload(files.into_iter().chain(alone).collect(), main.as_deref())
    };
    off_thread(gather)
        .await
        .map_err(|reason| ApiError::invalid("body", reason))
}

/// Upload a draft
///
/// The body is a model file in any format, a compiled file, a ZIP archive of a model with its
/// pictures, tables and submodels, or `multipart/form-data` with those files. Of a shop export, it
/// takes the product whose handle is `product`, or else the id.
#[utoipa::path(put, path = "/api/v1/admin/models/{id}", tag = "Catalogue",
    params(("main" = Option<String>, Query, description = "The model's file, where several could be it"), Reading),
    request_body(content = String, content_type = "text/plain", example = "options:\n  - {id: size, values: [S, M, L]}\n"),
    responses((status = 201, description = "It is stored", body = Uploaded)),
)]
async fn upload_model(
    State(app): Shared,
    Extension(by): Extension<Actor>,
    Path(id): Path<String>,
    RawQuery(query): RawQuery,
    request: Request,
) -> Result<(StatusCode, Json<Uploaded>), ApiError> {
    let query = Form::of_query(query.as_deref());
    let bundle = app
        .with_earlier_attachments(&id, bundle_in(&app, request, &id, &query).await?)
        .await?;
    let drafts = drafts_in(bundle, query.read_settings()?).await?;
    Ok((
        StatusCode::CREATED,
        Json(app.upload(&id, drafts, None, &by).await?),
    ))
}

/// Import a shop export
///
/// Each product of a shop export gets a draft, under its handle or SKU.
#[utoipa::path(post, path = "/api/v1/admin/imports", tag = "Catalogue",
    params(("publish" = Option<bool>, Query, description = "Compile and publish each draft"), Reading),
    request_body(content = String, content_type = "text/plain", example = "Handle,Title,Option1 Name,Option1 Value,Variant Price\ncap,Cap,Size,S,12\ncap,,,L,14\n"),
    responses((status = 201, description = "They are stored", body = Imported)),
)]
async fn import_export(
    State(app): Shared,
    Extension(by): Extension<Actor>,
    RawQuery(query): RawQuery,
    request: Request,
) -> Result<(StatusCode, Json<Imported>), ApiError> {
    let query = Form::of_query(query.as_deref());
    let drafts = drafts_in(
        bundle_in(&app, request, "export", &query).await?,
        query.read_settings()?,
    )
    .await?;
    Ok((
        StatusCode::CREATED,
        Json(app.import(drafts, query.flag("publish")?, &by).await?),
    ))
}

/// Preview an upload
///
/// Shows how a file would be read, and what it would change. Nothing is stored. A file that would be
/// refused gets 200 too, with its columns and the `refusal`.
#[utoipa::path(post, path = "/api/v1/admin/imports/preview", tag = "Catalogue",
    params(
        ("id" = Option<String>, Query, description = "The model that it is for. Without it, each product of an export goes by its own."),
        ("main" = Option<String>, Query, description = "The model's file, where several could be it"),
        Reading,
    ),
    request_body(content = String, content_type = "text/plain", example = "Size,Price\nS,12\nL,14\n"),
    responses((status = 200, description = "How it is read", body = Preview)),
)]
async fn preview_upload(
    State(app): Shared,
    RawQuery(query): RawQuery,
    request: Request,
) -> Result<Json<Preview>, ApiError> {
    let query = Form::of_query(query.as_deref());
    let id = query.get("id");
    let mut bundle = bundle_in(&app, request, id.unwrap_or("export"), &query).await?;
    if let Some(id) = id {
        bundle = app.with_earlier_attachments(id, bundle).await?;
    }
    Ok(Json(app.preview(id, bundle, query.read_settings()?).await?))
}
