//! `surefoot serve` and `surefoot backup`

use std::io::IsTerminal;
use std::net::TcpListener;
use std::path::{Path, PathBuf};

use surefoot::{CheckoutSettings, Compiled, Input, Model, Shop, ShopSettings};
use tracing_subscriber::EnvFilter;

use super::failure::Failure;
use super::notifying::NotifyFlags;
use super::output::print;
use super::reading::ReadFlags;
use super::settings::CompileFlags;
use super::sources::read_all;

const SHORTEST_SAFE_TOKEN: usize = 16;

#[derive(clap::Args)]
#[command(
    after_help = "The admin token comes from SUREFOOT_ADMIN_TOKEN. Without that, one is made at the first start and shown once.\n\nShoppers pay in the shop that is named by SUREFOOT_WOOCOMMERCE_URL, _KEY, _SECRET and _PRODUCT, or by SUREFOOT_SHOPIFY_URL, _CLIENT_ID and _CLIENT_SECRET. With SUREFOOT_SHOP_STOCK_SECONDS its stock is copied that often."
)]
pub struct Arguments {
    /// Models, spreadsheets, shop exports, compiled files, or folders of them
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The address to listen on; port 0 takes any free one
    #[arg(
        long,
        env = "SUREFOOT_BIND",
        value_name = "ADDRESS",
        default_value = "127.0.0.1:8080"
    )]
    bind: String,
    /// Keep the catalogue in this folder, and not in memory
    #[arg(long, env = "SUREFOOT_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Keep it in PostgreSQL instead, which replicas can share
    #[arg(
        long,
        env = "SUREFOOT_DATABASE_URL",
        value_name = "URL",
        hide_env_values = true
    )]
    database_url: Option<String>,
    /// The address that shoppers use, for links in mail and webhooks; if it ends in a path, all is served under that
    #[arg(long, env = "SUREFOOT_PUBLIC_URL", value_name = "URL")]
    public_url: Option<String>,
    /// Delete a quote's contact details after this many days [default: 365]
    #[arg(long, env = "SUREFOOT_CONTACT_DAYS", value_name = "N")]
    contact_days: Option<u32>,
    /// A site that may embed the shop, such as https://example.com; repeat it, or use commas
    #[arg(
        long = "allow-origin",
        env = "SUREFOOT_ALLOW_ORIGIN",
        value_name = "ORIGIN",
        value_delimiter = ','
    )]
    allowed_origins: Vec<String>,
    /// The shop page's own words, as JSON, in place of the English ones
    #[arg(long, env = "SUREFOOT_WORDS", value_name = "FILE")]
    words: Option<PathBuf>,
    /// The header in which your proxy gives the client's address, such as X-Forwarded-For
    #[arg(long, env = "SUREFOOT_CLIENT_ADDRESS_HEADER", value_name = "NAME")]
    client_address_header: Option<String>,
    /// The configurations that one address may save in a minute [default: 600]
    #[arg(long, env = "SUREFOOT_SAVES_PER_MINUTE", value_name = "N")]
    saves_per_minute: Option<u32>,
    /// The mebibytes of configurations that one address may save in a day [default: 100]
    #[arg(long, env = "SUREFOOT_SAVE_MIB_PER_DAY", value_name = "N")]
    save_mib_per_day: Option<u32>,
    /// Delete a quote that led to nothing after this many days [default: never]
    #[arg(long, env = "SUREFOOT_QUOTE_DAYS", value_name = "N")]
    quote_days: Option<u32>,
    /// Keep the record of who changed what for this many days [default: for good]
    #[arg(long, env = "SUREFOOT_AUDIT_DAYS", value_name = "N")]
    audit_days: Option<u32>,
    /// The jobs that run at one time; 0 leaves them to other replicas
    #[arg(long, env = "SUREFOOT_WORKERS", value_name = "N", default_value_t = 1)]
    workers: u8,
    /// [default: text on a terminal, and otherwise json]
    #[arg(long, env = "SUREFOOT_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,
    #[command(flatten)]
    flags: CompileFlags,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    notifying: NotifyFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    start_log(arguments.log_format);
    let cannot_listen =
        |error| Failure::bad_input(format!("cannot listen on {}: {error}", arguments.bind));
    let listener = TcpListener::bind(&arguments.bind).map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let all_sources = read_all(&arguments.paths, &arguments.reading.settings())?;
    let mut shop = Shop::open(settings(arguments)?).map_err(Failure::bad_input)?;
    let as_it_is = |file: &Path, compiled| {
        if let Some(remark) = arguments.flags.unused_on(&compiled, file) {
            tracing::warn!("{remark}");
        }
        compiled
    };
    for (id, sources) in all_sources {
        let is_source = sources.stands_alone || sources.model.is_none();
        let (path, compiled) = match (sources.model, sources.compiled) {
            (Some((path, model)), Some((file, compiled))) if *compiled.model() == model => {
                (path, as_it_is(&file, compiled))
            }
            (Some((path, model)), stale) => {
                if let Some((stale, _)) = stale {
                    let (stale, source) = (stale.display(), path.display());
                    tracing::warn!("{stale} is out of date; compiling {source} instead");
                }
                let compiled = compile(arguments, &mut shop, &id, &path, model)?;
                (path, compiled)
            }
            (None, Some((file, compiled))) => (file.clone(), as_it_is(&file, compiled)),
            (None, None) => continue,
        };
        tracing::info!("/shop/{id} {}", compiled.report().headline());
        match is_source {
            true => shop.publish_file(&id, &path, compiled),
            false => shop.publish_as_yaml(&id, compiled),
        }
        .map_err(Failure::bad_input)?;
    }
    if arguments.data.is_none() && arguments.database_url.is_none() {
        tracing::warn!(
            "uploads and saved configurations end with this process; keep them with --data DIR"
        );
    }
    let token = shop.issue_token().map_err(Failure::bad_input)?;
    let token = token.map(|token| format!("\nThe admin token for /admin, shown only now: {token}"));
    print(format!(
        "Serving on http://{address}{}",
        token.unwrap_or_default()
    ))?;
    shop.serve(listener).map_err(Failure::bad_input)
}

fn start_log(format: Option<LogFormat>) {
    let is_terminal = std::io::stderr().is_terminal();
    let log = tracing_subscriber::fmt()
        .with_env_filter(
            EnvFilter::try_from_default_env()
                .unwrap_or_else(|_| "info,sqlx=error,tokio_postgres=warn".into()),
        )
        .with_writer(std::io::stderr)
        .with_ansi(is_terminal)
        .with_target(false);
    match (format, is_terminal) {
        (Some(LogFormat::Text), _) | (None, true) => log.init(),
        _ => log.json().flatten_event(true).with_span_list(false).init(),
    }
}

fn settings(arguments: &Arguments) -> Result<ShopSettings, Failure> {
    let mut settings = ShopSettings::default();
    settings.data.clone_from(&arguments.data);
    settings.database_url.clone_from(&arguments.database_url);
    // There is no flag for it, since any user can read a process's arguments.
    settings.admin_token =
        std::env::var_os("SUREFOOT_ADMIN_TOKEN").map(|token| token.to_string_lossy().into());
    if (settings.admin_token.as_ref()).is_some_and(|token| token.len() < SHORTEST_SAFE_TOKEN) {
        tracing::warn!(
            "SUREFOOT_ADMIN_TOKEN can be guessed; use {SHORTEST_SAFE_TOKEN} random characters or more"
        );
    }
    settings
        .allowed_origins
        .clone_from(&arguments.allowed_origins);
    settings.words.clone_from(&arguments.words);
    settings
        .client_address_header
        .clone_from(&arguments.client_address_header);
    settings.saves_per_minute = arguments.saves_per_minute;
    settings.save_mib_per_day = arguments.save_mib_per_day;
    settings.quote_days = arguments.quote_days;
    settings.audit_days = arguments.audit_days;
    settings.public_url.clone_from(&arguments.public_url);
    settings.contact_days = arguments.contact_days;
    settings.notify = arguments.notifying.settings();
    settings.checkout = CheckoutSettings::from_variables(|name| std::env::var(name).ok());
    settings.workers = Some(arguments.workers.into());
    // On Linux this names the running program, even after an upgrade has replaced its file.
    let program = match Path::new("/proc/self/exe") {
        running if running.exists() => running.to_owned(),
        _ => std::env::current_exe().map_err(Failure::bad_input)?,
    };
    settings.worker_command = vec![program.into(), "work".into()];
    Ok(settings)
}

fn compile(
    arguments: &Arguments,
    shop: &mut Shop,
    id: &str,
    path: &Path,
    model: Model,
) -> Result<Compiled, Failure> {
    // The first release kept compiled files in this folder, and had no catalogue.
    let in_folder =
        || match Input::from_file(arguments.data.as_ref()?.join(format!("compiled/{id}.bfr"))) {
            Ok(Input::Compiled(compiled)) => Some(*compiled),
            _ => None,
        };
    let earlier = shop
        .last_published_file(id)
        .map_err(Failure::bad_input)?
        .or_else(in_folder);
    let settings = arguments.flags.settings_for(&model);
    if let Some(same) =
        earlier.filter(|earlier| *earlier.model() == model && *earlier.settings() == settings)
    {
        return Ok(same);
    }
    tracing::info!("compiling {}", path.display());
    let located = |failure: Failure| {
        Failure::new(
            failure.exit,
            format!("{}: {}", path.display(), failure.message),
        )
    };
    arguments.flags.compile(model, path).map_err(located)
}
