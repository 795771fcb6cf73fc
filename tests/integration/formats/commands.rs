//! Sellers' files through the real binary.

use serde_json::{Value, json};
use surefoot::{Compiled, Model};

use super::shop_exports::SHOPIFY;
use crate::common::server::{Server, picks};
use crate::common::{BICYCLE, compile, folder_with, surefoot};

#[test]
fn serving_an_export_gives_a_shop_with_each_variants_price_sku_and_picture() {
    let folder = folder_with(&[("export.csv", SHOPIFY)]);
    let server = Server::start(folder.path(), &["export.csv", "--currency", "eur"]);
    assert_eq!(
        server.json("/api/v1/models", None)["models"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
    let body = json!({"picks": picks(&[("Size", "L"), ("Colour", "Blue")])}).to_string();
    let saved = server
        .ask("/api/v1/models/cap/configurations", Some(&body))
        .expect(201);
    assert_eq!(
        (
            &saved["parts"][0]["sku"],
            &saved["parts"][0]["price"],
            &saved["total"]
        ),
        (&json!("CAP-L-B"), &json!(1450), &json!(1450))
    );
    let page = server.ask("/shop/cap?o.Size=S", None).body;
    assert!(
        page.contains("src=\"https://example.com/red.jpg\"") && page.contains("€12.00"),
        "{page}"
    );
}

#[test]
fn a_folder_serves_its_tables_but_not_the_parts_of_a_model_or_notes() {
    let model =
        "options: [{id: a, values: [x, y]}, {id: b, values: [x, y]}]\nrules: [{allow: part.csv}]";
    let folder = folder_with(&[
        ("m.yaml", model),
        ("part.csv", "a,b\nx,y\n"),
        ("table.csv", "Size\nS\nM\n"),
        ("todo.csv", "a,b\n,x\ny,z\n"),
    ]);
    let listed = Server::start(folder.path(), &["."]).json("/api/v1/models", None);
    let ids: Vec<&Value> = listed["models"]
        .as_array()
        .unwrap()
        .iter()
        .map(|model| &model["id"])
        .collect();
    assert_eq!(ids, ["m", "table"]);
}

#[test]
fn one_product_of_many_must_be_named() {
    let folder = folder_with(&[("export.csv", SHOPIFY)]);
    let run = |arguments: &[&str]| {
        surefoot(
            folder.path(),
            &[&["compile", "export.csv"], arguments].concat(),
        )
    };
    let (unnamed, misspelt) = (run(&[]), run(&["--product", "cup"]));
    assert!(
        unnamed.code == 2
            && unnamed.stderr.contains("--product")
            && unnamed.stderr.contains("`cap`, `mug`, `pin`"),
        "{}",
        unnamed.stderr
    );
    assert!(misspelt.code == 2 && misspelt.stderr.contains("did you mean `cap`?"));
    assert_eq!(run(&["--product", "cap"]).code, 0);
    assert!(folder.path().join("cap.bfr").exists());
}

#[test]
fn a_heading_that_names_one_currency_goes_before_the_flag() {
    let folder = folder_with(&[
        ("euros.csv", "Size,Price (EUR)\nS,19\n"),
        ("dollars.csv", "Size,Price ($)\nS,19\n"),
    ]);
    for (file, currency, is_unused) in [("euros.csv", "EUR", true), ("dollars.csv", "CAD", false)] {
        let run = surefoot(folder.path(), &["convert", file, "--currency", "CAD"]);
        assert!(run.stdout.contains(&format!("currency: {currency}")));
        assert_eq!(run.stderr.contains("CAD is not used"), is_unused);
    }
}

#[test]
fn a_compiled_file_says_that_it_takes_no_settings() {
    let folder = folder_with(&[]);
    let run = |arguments: &[&str]| surefoot(folder.path(), arguments);
    assert_eq!(run(&["compile", BICYCLE, "-o", "bike.bfr"]).code, 0);
    for (flag, value, is_unused) in [("--mode", "bfr", true), ("--seed", "3", false)] {
        let notes = run(&["configure", "bike.bfr", flag, value]).stderr;
        assert_eq!(notes.contains("compiled already"), is_unused);
    }
}

#[test]
fn convert_writes_a_model_with_its_pictures_or_every_product_of_an_export() {
    let folder = folder_with(&[("export.csv", SHOPIFY)]);
    assert_eq!(
        surefoot(folder.path(), &["convert", BICYCLE, "-o", "bike.yaml"]).code,
        0
    );
    let [converted, original] = [folder.path().join("bike.yaml"), BICYCLE.into()]
        .map(|file| Model::from_file(file).unwrap());
    assert_eq!(
        (converted.to_yaml(), converted.settings()),
        (original.to_yaml(), original.settings())
    );
    assert_eq!(
        surefoot(folder.path(), &["convert", "export.csv", "-o", "all.1/"]).code,
        0
    );
    assert_eq!(folder.path().join("all.1").read_dir().unwrap().count(), 3);
    assert_eq!(
        surefoot(
            folder.path(),
            &[
                "convert",
                "export.csv",
                "--product",
                "cap",
                "-o",
                "export.csv"
            ]
        )
        .code,
        2
    );
}

#[test]
fn a_compiled_table_of_the_second_format_opens_whole() {
    let stored =
        Compiled::from_bytes("cap.bfr", include_bytes!("../../fixtures/variants.v2.bfr")).unwrap();
    assert_eq!(
        super::range_of(stored.model().clone()),
        ["S/Red 1200", "L/Red 1400", "L/Blue 1450"]
    );
    assert!(stored.model().to_yaml().contains("CAP-L-B"));
    let [old, new] = [&stored, &compile(stored.model().clone()).unwrap()]
        .map(|compiled| compiled.configure(&[]).unwrap().to_json("cap", 1));
    assert_eq!(old, new);
}
