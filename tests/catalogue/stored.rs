//! Backups, and databases that an earlier release wrote.

use std::path::Path;

use serde_json::{Value, json};

use crate::common::pages::Admin;
use crate::common::server::{Client, Server};
use crate::common::surefoot;
use crate::{BIKE, Store, bike_at, carbon};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

/// All that can be read of the model `bike`.
fn contents(server: &Client) -> Value {
    let paths = [
        "/models/bike",
        "/models/bike/configurations",
        "/jobs",
        "/models/bike/versions/1/report",
    ];
    let lists = paths.map(|path| server.admin(&format!("GET {path}"), "").expect(200));
    json!([
        lists,
        server.json("/api/v1/models/bike/configure", Some(&carbon()))
    ])
}

/// As the manual says to.
fn restore(store: &Store, backup: &Path) {
    if store.is_postgres {
        std::fs::copy(backup, store.path().join("backup.sql")).unwrap();
        store.run(
            "psql",
            &[
                "-X",
                "-v",
                "ON_ERROR_STOP=1",
                "-1",
                "-f",
                "backup.sql",
                &store.url(),
            ],
        );
    } else {
        std::fs::create_dir(store.path().join("data")).unwrap();
        std::fs::copy(backup, store.path().join("data/catalogue.sqlite")).unwrap();
    }
}

pub fn a_backup_restores_everything(store: &Store) {
    let server = store.serve(&[]);
    server.publish("bike", BIKE);
    server
        .ask("/api/v1/models/bike/configurations", Some(&carbon()))
        .expect(201);
    server.upload("bike", bike_at(700));
    let backup = store.path().join("backup");
    let fresh = if store.is_postgres {
        std::fs::write(&backup, store.run("pg_dump", &["--no-owner", &store.url()])).unwrap();
        Store::postgres()
    } else {
        let back_up = |to, data| surefoot(store.path(), &["backup", to, "--data", data]);
        assert_eq!(back_up("backup", "data").code, 0);
        for (run, reason) in [
            (back_up("backup", "data"), "backup is there already"),
            (back_up("other", "typo"), "typo has no catalogue.sqlite"),
        ] {
            assert!(
                run.code == 2 && run.stderr.contains(reason),
                "{}",
                run.stderr
            );
        }
        Store::sqlite()
    };
    restore(&fresh, &backup);
    let restored = fresh.serve(&[]);
    assert_eq!(contents(&restored), contents(&server));
    assert_eq!(restored.publish("bike", BIKE), 3);
}

/// The fixtures hold `bike` as a replaced version, a live one and a draft, a saved configuration,
/// a model with pictures, and a queued compile of the draft.
pub fn the_first_format_opens_whole(store: &Store) {
    let file = if store.is_postgres {
        "catalogue.v1.sql"
    } else {
        "catalogue.v1.sqlite"
    };
    restore(store, &Path::new(FIXTURES).join(file));
    let server = store.serve(&[]);
    let price = |body: &str| {
        server.json("/api/v1/models/bike/configure", Some(body))["price"]["min"].clone()
    };
    assert_eq!([price(r#"{"version": 1}"#), price("{}")], [64_900, 70_000]);
    assert_eq!(
        server
            .admin("GET /models/bike/versions/3/files/source", "")
            .body,
        bike_at(800)
    );
    assert_eq!(server.ended(1)["result"]["kept"], "5");
    assert_eq!(server.ended(3)["state"], "done");

    let key = [("idempotency-key", "first")];
    let saved = server
        .send("POST /api/v1/models/bike/configurations", &key, carbon())
        .expect(200);
    assert_eq!(
        (&saved["version"], &saved["total"]),
        (&json!(1), &json!(162_890))
    );
    assert!(
        server
            .ask(saved["url"].as_str().unwrap(), None)
            .body
            .contains("Carbon")
    );

    let id = saved["id"].as_str().unwrap();
    let record = server.record(id);
    let facts = [
        "quantity",
        "unit_total",
        "tax",
        "valid_until",
        "status",
        "contact",
    ];
    assert_eq!(
        json!(facts.map(|name| &record[name])),
        json!([1, 162_890, null, null, "new", null])
    );
    let parts = record["parts"].as_array().unwrap().iter();
    let parts = Value::from_iter(
        parts.map(|part| json!([part["choice"], part["price"], part["quantity"]])),
    );
    assert_eq!(
        parts,
        json!([
            [null, 64_900, 1],
            ["Carbon", 90_000, 1],
            ["disc", 7_990, 1],
            ["no", 0, 1]
        ])
    );
    server.set_status(id, "answered");
    let found = server.admin("GET /configurations?q=CARBON&status=answered", "");
    assert_eq!(found.expect(200)["total"], 1);

    let pictured = || server.ask("/shop/layered/images/0", None).body;
    assert!(pictured().starts_with("<svg"));
    let job = server.run_job("/models/layered/compile", &json!({"publish": true}));
    assert!(
        job["published"] == true && pictured().starts_with("<svg"),
        "{job}"
    );
}

/// From the fourth on, each fixture holds a quote of `bike` with a quantity and a contact, and its stock.
/// Beside it stand its release's answers.
fn opened_whole(store: &Store, format: u32) -> Server {
    let ending = if store.is_postgres { "sql" } else { "sqlite" };
    let file = Path::new(FIXTURES).join(format!("catalogue.v{format}.{ending}"));
    restore(store, &file);
    let answers = std::fs::read(file.with_added_extension("json")).unwrap();
    let answers: serde_json::Map<String, Value> = serde_json::from_slice(&answers).unwrap();
    assert!(answers.len() >= 4);
    let server = store.serve(&[]);
    for (path, then) in answers {
        let now = server.admin(&format!("GET {path}"), "").expect(200);
        assert!(holds(&now, &then), "{path}: {now}");
    }
    server.save(json!({}));
    server
}

pub fn the_fourth_format_opens_whole(store: &Store) {
    opened_whole(store, 4);
}

/// It also has a token, and a quote of a model that has a vocabulary.
pub fn the_seventh_format_opens_whole(store: &Store) {
    opened_whole(store, 7);
}

/// It also has a brand, and a working copy with a picture.
pub fn the_tenth_format_opens_whole(store: &Store) {
    let (server, picture) = (
        opened_whole(store, 10),
        include_str!("../fixtures/swatch.svg"),
    );
    assert!(server.ask("/", None).body.contains("Wheels"));
    assert_eq!(server.ask("/brand/logo", None).body, picture);
    let admin = Admin::of(&server);
    let copy = admin.get("/forms/bike/copy").expect(200);
    let path = copy["tree"]["image"].as_str().unwrap();
    assert_eq!(
        admin.get(&format!("/forms/bike/files?path={path}")).body,
        picture
    );
}

/// Objects may have gained fields.
fn holds(now: &Value, then: &Value) -> bool {
    match (now, then) {
        (_, Value::Object(then)) => then.iter().all(|(name, then)| holds(&now[name], then)),
        (Value::Array(now), Value::Array(then)) => {
            now.len() == then.len() && now.iter().zip(then).all(|(now, then)| holds(now, then))
        }
        _ => now == then,
    }
}
