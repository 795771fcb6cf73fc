//! Solves large queens problems and the Renault ranges in `$SUREFOOT_CORPUS/xcsp2`, compares the two
//! ways to count LEFTs, and prints Markdown tables.

mod support;

use std::collections::HashSet;
use std::path::Path;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use surefoot::{
    Budget, LeftCounts, Model, Solution, SolveSettings, queens_model, random_model, solve_queens,
};

const LEAST_CONSTRAINING: &str = r#"{"solver": "fc", "values": "cost", "max_backtracks": 100000}"#;
const DUAL: &str = r#"{"solver": "fc", "values": "cost", "dual": true, "max_backtracks": 100000}"#;
const MIN_CONFLICTS: &str = r#"{"solver": "min-conflicts"}"#;

#[derive(Serialize, Deserialize)]
struct Measurement {
    status: String,
    nodes: u64,
    backtracks: u64,
    reading_seconds: f64,
    /// With the reading.
    seconds: f64,
    peak_memory: String,
}

fn main() {
    if !support::is_parent(|arguments| measure(&arguments[0], &arguments[1])) {
        return;
    }
    let run =
        |problem: &Path, settings| support::in_own_process::<Measurement>(problem, settings, "1");
    println!(
        "| Method | Queens | Status | Nodes | Backtracks | Time | Time ÷ that of a tenth the size | Peak memory |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for (method, settings, size) in [
        ("`fc --values cost`", LEAST_CONSTRAINING, 1000),
        ("`fc --values cost --dual`", DUAL, 1000),
        ("`min-conflicts`", MIN_CONFLICTS, 1_000_000),
    ] {
        let [small, large] = [size / 10, size].map(|size| run(size.to_string().as_ref(), settings));
        println!(
            "| {method} | {size} | {} | {} | {} | {:.2} s | {:.0} | {} |",
            large.status,
            large.nodes,
            large.backtracks,
            large.seconds,
            large.seconds / small.seconds,
            large.peak_memory
        );
    }
    left_counts();
    reading_and_solving();
    println!();
    let Some(corpus) = support::corpus() else {
        return;
    };
    println!(
        "| Range | `mac` | Nodes | Backtracks | Time, with reading | Time ÷ reading alone | Peak memory |"
    );
    println!("|---|---|---|---|---|---|---|");
    for range in ["small", "medium", "megane", "big"] {
        let mac = run(
            &corpus.join(format!("xcsp2/renault-{range}.xml")),
            r#"{"solver": "mac"}"#,
        );
        println!(
            "| {range} | {} | {} | {} | {:.3} s | {:.1} | {} |",
            mac.status,
            mac.nodes,
            mac.backtracks,
            mac.seconds,
            mac.seconds / mac.reading_seconds,
            mac.peak_memory
        );
    }
}

/// The two ways take turns, and each time is the quickest of five.
fn left_counts() {
    println!(
        "\n| Problem | Solver | Backtracks | Checks, recomputed ÷ incremental | Time, recomputed ÷ incremental |"
    );
    println!("|---|---|---|---|---|");
    let read = |text: Result<String, String>| {
        Model::from_bytes("model.json", text.unwrap().as_bytes()).unwrap()
    };
    let queens = ("100 queens", read(queens_model(100)));
    let random = (
        "50 × 8, density 0.15, tightness 0.325",
        read(random_model(50, 8, 0.15, 0.325, 0)),
    );
    for ((name, model), solver, dual) in [
        (&queens, "fe", false),
        (&queens, "fp", false),
        (&queens, "fe", true),
        (&random, "fe", false),
        (&random, "fp", false),
    ] {
        let mut settings = SolveSettings::new(solver.parse().unwrap());
        (settings.dual, settings.max_backtracks) = (dual, Some(20_000));
        let mut run = |way| {
            settings.left_counts = way;
            timed(|| model.solve(&settings, &Budget::default(), &|_| {}).unwrap())
        };
        let rounds =
            [(); 5].map(|()| [LeftCounts::Recomputed, LeftCounts::Incremental].map(&mut run));
        let [(afresh, slow), (kept, quick)] = [0, 1].map(|way| {
            let runs = rounds.iter().map(|round| &round[way]);
            runs.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap()
        });
        assert_eq!(
            (afresh.effort.nodes, &afresh.solution),
            (kept.effort.nodes, &kept.solution)
        );
        println!(
            "| {name} | `{solver}{}` | {} | {:.1} | {:.1} |",
            if dual { " --dual" } else { "" },
            kept.effort.backtracks,
            afresh.effort.checks as f64 / kept.effort.checks as f64,
            slow / quick
        );
    }
}

fn reading_and_solving() {
    let (text, settings) = (
        queens_model(1000).unwrap(),
        serde_json::from_str(DUAL).unwrap(),
    );
    let (model, reading) = timed(|| Model::from_bytes("queens.json", text.as_bytes()).unwrap());
    let (_, solving) = timed(|| model.solve(&settings, &Budget::default(), &|_| {}).unwrap());
    println!(
        "\nThe file of 1,000 queens is read in {reading:.1} s, and `fc --values cost --dual` solves it in {solving:.1} s."
    );
}

/// With the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// `problem` is a number of queens or a file.
fn measure(problem: &str, settings: &str) -> Measurement {
    let settings: SolveSettings = serde_json::from_str(settings).unwrap();
    let (start, budget) = (Instant::now(), Budget::default());
    let queens = problem.parse::<usize>().ok();
    let model = queens.is_none().then(|| Model::from_file(problem).unwrap());
    let reading_seconds = start.elapsed().as_secs_f64();
    let report = match &model {
        Some(model) => model.solve(&settings, &budget, &|_| {}),
        None => solve_queens(queens.unwrap(), &settings, &budget, &|_| {}),
    };
    let report = report.unwrap();
    let measurement = Measurement {
        status: report.status.to_string(),
        nodes: report.effort.nodes,
        backtracks: report.effort.backtracks,
        reading_seconds,
        seconds: start.elapsed().as_secs_f64(),
        peak_memory: support::peak_memory(),
    };
    if let Some((size, solution)) = queens.zip(report.solution) {
        assert_eq!(
            lines_taken(&solution),
            3 * size,
            "two queens attack each other"
        );
    }
    measurement
}

fn lines_taken(solution: &Solution) -> usize {
    let lines = (0..).zip(&solution.picks).flat_map(|(row, pick)| {
        let column: i32 = pick.value.parse().unwrap();
        [(0_u8, column), (1, column + row), (2, column - row)]
    });
    lines.collect::<HashSet<_>>().len()
}
