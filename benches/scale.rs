//! What ten times the rows or the options cost, on generated models.

#[path = "../tests/common/chain.rs"]
mod chain;
mod support;

use std::fmt::Write;
use std::time::Instant;

use chain::chain;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};
use surefoot::{Budget, Input, Mode, Model, ReadSettings};

/// The numbers of values of a table's options. A million rows are a tenth of their combinations.
const COLUMNS: [usize; 7] = [20, 10, 10, 10, 10, 10, 5];
const EXPORT: &str = "export.csv";

#[derive(Serialize, Deserialize)]
struct Cost {
    seconds: f64,
    megabytes: f64,
    click: Option<f64>,
}

fn main() {
    if !support::is_parent(|arguments| measure(&arguments[0])) {
        return;
    }
    println!("| Model | Read and compile | Peak memory | Click |\n|---|---|---|---|");
    let folder = tempfile::tempdir().unwrap();
    let kinds = [
        ("rows", "csv", 100_000, table as fn(usize) -> String),
        ("options", "yaml", 5_000, chain),
        ("rows of an export", EXPORT, 100_000, export),
    ];
    for (unit, extension, size, generate) in kinds {
        let file = folder.path().join("model").with_extension(extension);
        let [small, large] = [size, 10 * size].map(|size| {
            std::fs::write(&file, generate(size)).unwrap();
            let cost: Cost = support::in_own_process(&file, "", "0");
            let compile = support::duration(cost.seconds);
            let click = cost.click.map(support::duration).unwrap_or_default();
            println!(
                "| {size} {unit} | {compile} | {:.0} MB | {click} |",
                cost.megabytes
            );
            cost
        });
        let clicks = large.click.zip(small.click);
        println!(
            "| Ratio | {:.1} | {:.1} | {} |",
            large.seconds / small.seconds,
            large.megabytes / small.megabytes,
            clicks.map_or(String::new(), |(large, small)| format!(
                "{:.1}",
                large / small
            ))
        );
    }
}

/// Random variants, each with a SKU and one of 5,000 prices, which leaves a diagram little to share.
fn table(rows: usize) -> String {
    let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let mut text = "A,B,C,D,E,F,G,Price,SKU\n".to_owned();
    for number in rand::seq::index::sample(&mut random, COLUMNS.iter().product(), rows) {
        let mut rest = number;
        for size in COLUMNS {
            write!(text, "v{},", rest % size).unwrap();
            rest /= size;
        }
        writeln!(text, "{}.90,P-{number}", random.random_range(10..5010)).unwrap();
    }
    text
}

/// Shopify's, with 50 variants of each product, and a price for each variant.
fn export(rows: usize) -> String {
    let mut text = "Handle,Title,Option1 Name,Option1 Value,Option2 Name,Option2 Value,Variant SKU,Variant Price\n".to_owned();
    for row in 0..rows {
        let (product, size, colour) = (row / 50, row / 10 % 5, row % 10);
        let [title, first, second] = match row % 50 {
            0 => ["Shirt", "Size", "Colour"],
            _ => [""; 3],
        };
        let price = 10 + row * row % 997;
        writeln!(
            text,
            "p{product},{title},{first},s{size},{second},c{colour},P-{row},{price}.90"
        )
        .unwrap();
    }
    text
}

fn measure(file: &str) -> Cost {
    let start = Instant::now();
    if file.ends_with(EXPORT) {
        let products = Input::all_from_file(file, &ReadSettings::default()).unwrap();
        assert!(products.inputs.len() >= 2000);
        return Cost {
            seconds: start.elapsed().as_secs_f64(),
            megabytes: support::memory_of(std::process::id(), "VmHWM:"),
            click: None,
        };
    }
    let model = Model::from_file(file).unwrap();
    let settings = model.settings();
    let compiled = model
        .compile(&settings, &Budget::default(), &|_| {})
        .unwrap();
    std::hint::black_box(compiled.to_bytes());
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(compiled.mode(), Mode::Exact);
    let megabytes = support::memory_of(std::process::id(), "VmHWM:");
    let clicks = support::shoppers(&compiled, 40, 7);
    Cost {
        seconds,
        megabytes,
        click: Some(support::median(
            clicks
                .iter()
                .map(|picks| support::time_click(&compiled, picks)),
        )),
    }
}
