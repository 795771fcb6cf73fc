//! The compile flags, which every subcommand that may compile shares, and the progress bar.

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};
use surefoot::{
    ArcConsistency, Budget, Compiled, DeadEnds, Error, Heuristic, Input, Mode, Model, Online,
    Order, Progress, SeedSolver, Settings,
};

use super::failure::Failure;
use super::output::note;

/// A flag overrides what the model pins under `compile:`.
#[derive(clap::Args)]
#[command(next_help_heading = "Compile settings")]
pub struct CompileFlags {
    /// What answers the clicks; `auto` is `exact` if that fits, else `search` if that is quick [default: auto]
    #[arg(long, value_parser = one_of::<Mode>(Mode::NAMES))]
    mode: Option<Mode>,
    /// The picking order of a BFR; `auto` looks for one that keeps more [default: declared]
    #[arg(long, value_parser = one_of::<Order>(Order::NAMES))]
    order: Option<Order>,
    /// Stop after N seeds in a row without a gain; 0 is one seed [default: 1000]
    #[arg(long, value_name = "N")]
    probes: Option<u64>,
    /// Seed for the random numbers [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub limits: LimitFlags,
    /// Which pick of a dead end loses its value [default: mixed]
    #[arg(long, value_parser = one_of::<Heuristic>(Heuristic::NAMES))]
    heuristic: Option<Heuristic>,
    /// When to establish arc consistency [default: always]
    #[arg(long, value_name = "WHEN", value_parser = one_of::<ArcConsistency>(ArcConsistency::NAMES))]
    arc_consistency: Option<ArcConsistency>,
    /// Where seed products come from; `none` backtracks over removals [default: mac]
    #[arg(long, value_name = "SOLVER", value_parser = one_of::<SeedSolver>(SeedSolver::NAMES))]
    seed_solver: Option<SeedSolver>,
    /// Which dead ends cost a value; `parents` is the paper's rule [default: reachable]
    #[arg(long, value_name = "KIND", value_parser = one_of::<DeadEnds>(DeadEnds::NAMES))]
    dead_ends: Option<DeadEnds>,
    /// The most domain sets for each independent part [default: 1; 64 where `auto` falls back]
    #[arg(long, value_name = "N")]
    sets: Option<u32>,
    /// Record a dead end of at most K picks, and remove no value [default: 1; 3 where `auto` falls back]
    #[arg(long, value_name = "K")]
    arity: Option<u32>,
    /// The most dead ends that are recorded for one set [default: 20000]
    #[arg(long, value_name = "N")]
    max_recorded: Option<u32>,
    /// What the server runs after each pick, so that fewer values have to go [default: none]
    #[arg(long, value_name = "ALGORITHM", value_parser = one_of::<Online>(Online::NAMES))]
    online: Option<Online>,
    /// Find the best set by branch and bound, or each best set in turn; for small models
    #[arg(long)]
    best: bool,
    /// Values that some product on offer must have together; repeat it for more
    #[arg(long, value_name = "OPTION=VALUE,...", value_parser = must)]
    must: Vec<BTreeMap<String, String>>,
    /// What it is worth to have a value on offer; repeat it for more
    #[arg(long, value_name = "OPTION=VALUE=N", value_parser = weight)]
    weight: Vec<(String, String, u32)>,
    /// A table of past sales to keep on offer, with a column for each of some options
    #[arg(long, value_name = "FILE", value_parser = sales)]
    sales: Option<String>,
}

#[derive(clap::Args)]
pub struct LimitFlags {
    /// Stop then, with the best result found so far
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = seconds)]
    pub time_limit: Duration,
    /// Memory for the large structures
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    memory_limit: usize,
}

impl LimitFlags {
    /// The clock starts now.
    pub fn budget(&self) -> Budget {
        Budget::default()
            .with_time_limit(self.time_limit)
            .with_memory_limit(self.memory_limit.saturating_mul(1 << 20))
    }
}

pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().map(Duration::try_from_secs_f64);
    (duration.and_then(Result::ok)).ok_or("expected a number of seconds, such as 30 or 0.5")
}

fn must(text: &str) -> Result<BTreeMap<String, String>, &'static str> {
    let mut picks = BTreeMap::new();
    for pair in text.split(',') {
        let (option, value) = pair
            .split_once('=')
            .ok_or("expected OPTION=VALUE, or several with commas between")?;
        if picks
            .insert(option.trim().to_owned(), value.trim().to_owned())
            .is_some()
        {
            return Err("an option is named twice; repeat --must for another product");
        }
    }
    Ok(picks)
}

pub fn weight(text: &str) -> Result<(String, String, u32), &'static str> {
    let read = || {
        let (pair, weight) = text.rsplit_once('=')?;
        let (option, value) = pair.split_once('=')?;
        Some((option.to_owned(), value.to_owned(), weight.parse().ok()?))
    };
    read().ok_or("expected OPTION=VALUE=N, with a whole number from 0")
}

fn sales(path: &str) -> Result<String, Error> {
    Settings::read_sales(path)
}

impl CompileFlags {
    pub fn settings_for(&self, model: &Model) -> Settings {
        let mut settings = model.settings();
        if let Some(mode) = self.mode {
            settings.choose_mode(mode);
        }
        settings.order = self.order.unwrap_or(settings.order);
        settings.probes = self.probes.unwrap_or(settings.probes);
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.heuristic = self.heuristic.unwrap_or(settings.heuristic);
        settings.arc_consistency = self.arc_consistency.unwrap_or(settings.arc_consistency);
        settings.seed_solver = self.seed_solver.unwrap_or(settings.seed_solver);
        settings.dead_ends = self.dead_ends.unwrap_or(settings.dead_ends);
        settings.sets = self.sets.or(settings.sets);
        settings.arity = self.arity.or(settings.arity);
        settings.max_recorded = self.max_recorded.or(settings.max_recorded);
        settings.online = self.online.unwrap_or(settings.online);
        settings.best |= self.best;
        settings.must.extend(self.must.iter().cloned());
        for (option, value, weight) in self.weight.iter().cloned() {
            settings
                .weights
                .entry(option)
                .or_default()
                .insert(value, weight);
        }
        settings.sales = self.sales.clone().or(settings.sales);
        settings
    }

    /// Compiles with a progress bar, which shows only on a terminal.
    pub fn compile(&self, model: Model, path: &Path) -> Result<Compiled, Failure> {
        let style =
            ProgressStyle::with_template("{spinner} {prefix:9} {bar:24} {elapsed} {wide_msg}");
        let bar = ProgressBar::new(1).with_style(style.expect("the template is well formed"));
        bar.enable_steady_tick(Duration::from_millis(120));
        let show = |progress: &Progress| {
            bar.set_prefix(progress.stage.to_string());
            bar.set_length(progress.steps.max(1));
            bar.set_position(progress.done);
            bar.set_message(progress.detail.clone());
        };
        let settings = self.settings_for(&model);
        let compiled = model.compile(&settings, &self.limits.budget(), &show);
        bar.finish_and_clear();
        compiled.map_err(|error| {
            let could_fall_back =
                !settings.mode.falls_back() && matches!(error, Error::OutOfBudget(_));
            let mut failure = Failure::in_file(error, path);
            if could_fall_back {
                failure.message += ", or use --mode auto, which falls back on search or a BFR";
            }
            failure
        })
    }

    /// What to tell someone who gave settings for a file that is compiled already.
    pub fn unused_on(&self, compiled: &Compiled, path: &Path) -> Option<String> {
        let (mut asked, pinned) = (
            self.settings_for(compiled.model()),
            compiled.model().settings(),
        );
        // It also seeds a random completion.
        asked.seed = pinned.seed;
        let path = path.display();
        (asked != pinned)
            .then(|| format!("{path} is compiled already, so the compile settings are not used"))
    }

    /// Opens a compiled file, or compiles a model on the spot and says if products were lost.
    pub fn open(&self, input: Input, path: &Path) -> Result<Compiled, Failure> {
        match input {
            Input::Compiled(compiled) => {
                if let Some(remark) = self.unused_on(&compiled, path) {
                    note(format!("note: {remark}"));
                }
                Ok(*compiled)
            }
            Input::Model(model) => {
                let compiled = self.compile(*model, path)?;
                let report = compiled.report();
                if report.loses_products() {
                    note(format!(
                        "note: compiled on the spot; it {}",
                        report.headline()
                    ));
                }
                Ok(compiled)
            }
        }
    }
}
