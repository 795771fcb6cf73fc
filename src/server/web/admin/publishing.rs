//! Publishing in one step: the check, the compile, what changes, and the admin's word.

use askama::Template;
use axum::extract::State;
use serde_json::json;

use super::answer::{Answer, go_to, page};
use super::changes::ChangeView;
use super::notation::{forms_url, version_url};
use super::remarks::{Remark, Weight};
use super::results::result_of;
use super::session::{Posted, Session};
use crate::compile::Findings;
use crate::server::catalog::{Actor, Entry, Job, Version, off_thread};
use crate::server::web::api_error::ApiError;
use crate::server::web::app::{App, Shared};
use crate::server::web::extract::Path;
use crate::server::web::paths::segment;
use crate::server::work::Task;

const SECONDS_TO_CHECK: u64 = 15;
/// Of a model's latest jobs, among which those of a version are looked for.
const JOBS_SEARCHED: u64 = 50;

type Named = Path<(String, u64)>;

#[derive(Template)]
#[template(path = "admin/publishing.html")]
struct Publishing {
    session: Session,
    url: String,
    entry: Entry,
    version: Version,
    check: Option<Job>,
    compile: Option<Job>,
    remarks: Vec<Remark>,
    /// Once all else is done.
    changes: Option<ChangeView>,
    /// Whether the admin confirmed against another live version than the present one.
    is_overtaken: bool,
}

impl Publishing {
    fn is_active(&self) -> bool {
        self.check.iter().chain(&self.compile).any(Job::is_active)
    }

    fn steps(&self) -> Vec<(&str, &Job)> {
        let steps = [("Check", &self.check), ("Compile", &self.compile)];
        let begun = steps.map(|(title, job)| Some((title, job.as_ref()?)));
        begun.into_iter().flatten().collect()
    }

    fn is_live(&self) -> bool {
        self.entry.live == Some(self.version.version)
    }
}

/// The version's latest check and compile.
async fn latest_steps(app: &App, id: &str, version: u64) -> Result<[Option<Job>; 2], ApiError> {
    let jobs = app.catalog.jobs(Some(id), u64::MAX, JOBS_SEARCHED).await?;
    let mut steps = [None, None];
    for (step, kind) in steps.iter_mut().zip(["check", "compile"]) {
        let is_it = |job: &&Job| job.kind == kind && job.version == Some(version);
        if let Some(job) = jobs.iter().find(is_it) {
            *step = Some(app.job(job.id).await?);
        }
    }
    Ok(steps)
}

/// Starts what has not been done for this version, and returns the address of its page.
pub(super) async fn begin(
    app: &App,
    id: &str,
    version: u64,
    by: &Actor,
) -> Result<String, ApiError> {
    let found = app.catalog.version(id, Some(version)).await?;
    let [check, compile] = latest_steps(app, id, version).await?;
    for (kind, earlier, is_needed, seconds) in [
        (
            "check",
            check,
            found.published_at.is_none(),
            Some(SECONDS_TO_CHECK),
        ),
        ("compile", compile, found.compiled.is_none(), None),
    ] {
        if is_needed && !earlier.is_some_and(|job| job.is_active() || job.is_done()) {
            let task = Task::step(kind, version, ("time_limit", json!(seconds)));
            app.catalog.add_job(Some(id), &task, by).await?;
        }
    }
    Ok(version_url(id, version) + "/publish")
}

pub(super) async fn prepare(
    State(app): Shared,
    session: Session,
    Path((id, version)): Named,
) -> Answer {
    go_to(&begin(&app, &id, version, &session.actor).await?)
}

async fn view(app: &App, session: Session, id: &str, number: u64) -> Result<Publishing, ApiError> {
    // The jobs are read first, so that a compile which is done has its version's file.
    let [check, compile] = latest_steps(app, id, number).await?;
    let mut view = Publishing {
        check,
        compile,
        entry: app.catalog.entry(id).await?,
        version: app.catalog.version(id, Some(number)).await?,
        url: version_url(id, number),
        remarks: Vec::new(),
        changes: None,
        is_overtaken: false,
        session,
    };
    if view.is_active() || view.is_live() {
        return Ok(view);
    }
    if let Some(findings) = view.check.as_ref().and_then(result_of::<Findings>) {
        let bundle = app.catalog.bundle(id, number).await?;
        let model = off_thread(move || bundle.read()).await?.into_model();
        view.remarks = Remark::of_findings(&findings, &model);
        view.remarks.extend(Remark::of_warnings(&model));
    }
    if view.version.compiled.is_some() {
        let changes = app.changes(id, number, &view.session.actor).await?;
        let after = app.live_models.draft(id, number).await?;
        let before = app.live_models.live().get(id).cloned();
        let models = [before.as_ref().unwrap_or(&after), &after].map(|it| it.compiled.model());
        view.changes = Some(ChangeView::new(changes, models));
    }
    Ok(view)
}

pub(super) async fn show(
    State(app): Shared,
    session: Session,
    Path((id, version)): Named,
) -> Answer {
    app.catch_up().await;
    page(&view(&app, session, &id, version).await?)
}

/// `live` is the version that the admin saw the changes against, or 0.
pub(super) async fn confirm(
    State(app): Shared,
    session: Session,
    Path((id, version)): Named,
    Posted(form): Posted,
) -> Answer {
    let live = app.catalog.entry(&id).await?.live.unwrap_or(0);
    if form.number("live")?.is_some_and(|seen| seen != live) {
        app.catch_up().await;
        return page(&Publishing {
            is_overtaken: true,
            ..view(&app, session, &id, version).await?
        });
    }
    let accepts_loss = form.get("accept_loss").is_some();
    (app.catalog
        .publish(&id, version, accepts_loss, &session.actor))
    .await?;
    app.catch_up().await;
    go_to(&(version_url(&id, version) + "/publish"))
}
