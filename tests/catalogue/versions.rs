//! Uploading, publishing, rolling back and archiving.

use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};

use crate::common::BICYCLE;
use crate::common::server::{Client, picks};
use crate::{BIKE, Store, XYZ, bike_at, carbon};

const CONFIGURE: &str = "/api/v1/models/bike/configure";

fn base_price(server: &Client) -> Value {
    server.json("/api/v1/models/bike", None)["base_price"].clone()
}

pub fn a_draft_is_invisible_until_it_is_published(store: &Store) {
    let server = store.serve(&[]);
    assert_eq!(server.upload("bike", BIKE), 1);
    server
        .admin("POST /models/bike/publish", "")
        .expect_problem(409, "not_compiled");
    assert_eq!(
        server.run_job("/models/bike/compile", &json!({}))["published"],
        false
    );
    assert_eq!(server.json("/api/v1/models", None)["models"], json!([]));
    assert_eq!(server.ask("/shop/bike", None).status, 404);
    assert_eq!(
        server.admin("POST /models/bike/publish", "").expect(200)["live"],
        1
    );

    assert_eq!(server.upload("bike", bike_at(700)), 2);
    server.run_job("/models/bike/compile", &json!({}));
    server
        .ask(CONFIGURE, Some(r#"{"version": 2}"#))
        .expect_problem(404, "unknown_version");
    assert!(!server.ask("/shop/bike?v=2", None).body.contains("700.00"));
    assert_eq!(base_price(&server), 64_900);

    server.admin("POST /models/bike/publish", "").expect(200);
    assert_eq!(base_price(&server), 70_000);
    assert_eq!(
        server.json(CONFIGURE, Some(r#"{"version": 1}"#))["price"]["min"],
        64_900
    );
    let page = server.ask("/shop/bike?v=1", None).body;
    assert!(page.contains("649.00") && page.contains("The range has been updated"));
}

pub fn a_faulty_upload_is_refused_at_its_line(store: &Store) {
    let server = store.serve(&[]);
    let refused = server.admin(
        "PUT /models/bike",
        "name: x\noptions:\n  - {id: a, valeus: [b]}\n",
    );
    let fault = &refused.expect_problem(422, "invalid_model")["errors"][0];
    assert!(
        fault["line"] == 3 && fault.to_string().contains("values"),
        "{fault}"
    );
    assert_eq!(
        server.admin("GET /models", "").expect(200)["models"],
        json!([])
    );
}

pub fn rolling_back_and_archiving_delete_nothing(store: &Store) {
    let server = store.serve(&[]);
    for euros in [100, 200] {
        server.publish("bike", bike_at(euros));
    }
    assert_eq!(
        server.admin("POST /models/bike/rollback", "").expect(200)["live"],
        1
    );
    assert_eq!(base_price(&server), 10_000);
    server
        .admin("POST /models/bike/rollback", "")
        .expect_problem(409, "no_earlier_version");
    server.admin("POST /models/bike/archive", "").expect(200);
    server
        .ask(CONFIGURE, Some("{}"))
        .expect_problem(404, "unknown_model");
    server
        .admin("POST /models/bike/publish", r#"{"version": 2}"#)
        .expect(200);
    assert_eq!(base_price(&server), 20_000);

    // A published version never changes, so another compile of it is a new one.
    let job = server.run_job("/models/bike/compile", &json!({"mode": "bfr"}));
    assert_eq!(job["version"], 3);
    assert_eq!(server.json(CONFIGURE, Some("{}"))["mode"], "exact");
}

pub fn losing_products_needs_consent(store: &Store) {
    let server = store.serve(&[]);
    server.upload("xyz", XYZ);
    let job = server.run_job("/models/xyz/compile", &json!({"publish": true}));
    assert_eq!(
        (&job["state"], &job["published"]),
        (&json!("done"), &json!(false))
    );
    assert!(job["message"].as_str().unwrap().contains("accept_loss"));
    server
        .admin("POST /models/xyz/publish", "")
        .expect_problem(409, "loses_products");
    assert_eq!(server.ask("/shop/xyz", None).status, 404);
    server
        .admin("POST /models/xyz/publish", r#"{"accept_loss": true}"#)
        .expect(200);
    assert_eq!(server.ask("/shop/xyz", None).status, 200);
}

pub fn changes_name_values_prices_and_saved_configurations(store: &Store) {
    let server = store.serve(&[]);
    server.publish("bike", BIKE);
    let save = |body: &str| {
        server
            .ask("/api/v1/models/bike/configurations", Some(body))
            .expect(201)
    };
    let doomed = save(&carbon());
    save(&json!({"picks": picks(&[("brakes", "rim"), ("rack", "no")])}).to_string());
    server.upload(
        "bike",
        BIKE.replace("carbon", "titanium").replace("900", "1000"),
    );
    server.run_job("/models/bike/compile", &json!({}));
    let changes = server
        .admin("GET /models/bike/versions/2/changes", "")
        .expect(200);
    assert_eq!(
        changes["saved"],
        json!({"total": 2, "checked": 2, "invalid": 1, "ids": [doomed["id"]]})
    );
    assert_eq!(
        changes["added"],
        picks(&[("frame", "titanium")]),
        "{changes}"
    );
    let dearer = json!({"item": "frame: Carbon", "before": 90_000, "after": 100_000});
    assert_eq!(changes["prices"], json!([dearer]));
    assert_eq!(changes["removed"], picks(&[("frame", "carbon")]));
    assert_eq!(
        (
            &changes["before"]["max_price"],
            &changes["after"]["max_price"]
        ),
        (&json!(162_890), &json!(172_890))
    );
}

pub fn a_download_can_be_uploaded_again(store: &Store) {
    let server = store.serve(&[BICYCLE]);
    let picture = |id: &str| {
        let model = server.json(&format!("/api/v1/models/{id}"), None);
        server.ask(model["image"].as_str().unwrap(), None).body
    };
    for file in ["source", "compiled"] {
        let download = server.admin(&format!("GET /models/bicycle/versions/1/files/{file}"), "");
        let upload = server.admin(&format!("PUT /models/{file}"), download.bytes);
        let warnings = upload.expect(201)["warnings"].to_string();
        assert_eq!(warnings.contains("only its model"), file == "compiled");
        let settings = json!({"probes": 0, "publish": true, "accept_loss": true});
        server.run_job(&format!("/models/{file}/compile"), &settings);
        assert!(picture(file).starts_with("<svg") && picture(file) == picture("bicycle"));
    }
}

pub fn an_upload_cannot_read_the_servers_files(store: &Store) {
    let picture = store.path().join("private.svg");
    std::fs::write(&picture, include_str!("../fixtures/swatch.svg")).unwrap();
    std::fs::write(store.path().join("private.uvl"), "features\n    Secret\n").unwrap();
    let server = store.serve(&[]);
    let with_image = |path: &str| format!("image: {path}\n{BIKE}");
    for model in [
        with_image("private.svg"),
        with_image(picture.to_str().unwrap()),
        "imports\n    private as p\nfeatures\n    Root\n        optional\n            p.Secret\n"
            .to_owned(),
    ] {
        let problem = server
            .admin("PUT /models/spy", model)
            .expect_problem(422, "invalid_model");
        assert!(
            problem["detail"].as_str().unwrap().contains("private"),
            "{problem}"
        );
    }
}

pub fn an_unchanged_file_leaves_the_admins_version_live(store: &Store) {
    let file = store.path().join("bike.yaml");
    std::fs::write(&file, BIKE).unwrap();
    assert_eq!(store.serve(&["bike.yaml"]).publish("bike", bike_at(700)), 2);
    // With no time to compile, only the stored copy lets it start.
    assert_eq!(
        base_price(&store.serve(&["bike.yaml", "--time-limit", "0"])),
        70_000
    );
    let archived = store.serve(&[]).admin("POST /models/bike/archive", "");
    assert_eq!(archived.status, 200);
    assert_eq!(
        store.serve(&["bike.yaml"]).ask("/shop/bike", None).status,
        404
    );
    std::fs::write(&file, bike_at(800)).unwrap();
    assert_eq!(base_price(&store.serve(&["bike.yaml"])), 80_000);
}

pub fn publishing_under_load_fails_no_request(store: &Store) {
    let server = store.serve(&[]);
    server.publish("bike", bike_at(1));
    let is_over = AtomicBool::new(false);
    let shop = || {
        let mut versions = std::collections::BTreeSet::new();
        while !is_over.load(Ordering::Relaxed) {
            let first = server.json(CONFIGURE, Some("{}"));
            let version = first["version"].as_u64().unwrap();
            let again =
                json!({"version": version, "picks": picks(&[("frame", "carbon")])}).to_string();
            let saved = server.ask("/api/v1/models/bike/configurations", Some(&again));
            // The shoppers share an address, and so its limit on saves.
            assert!(saved.status == 429 || saved.expect(201)["total"] == version * 100 + 97_990);
            assert_eq!(first["price"]["min"], version * 100);
            assert_eq!(
                server.json(CONFIGURE, Some(&again))["price"]["min"],
                version * 100 + 97_990
            );
            assert_eq!(
                server.ask(&format!("/shop/bike?v={version}"), None).status,
                200
            );
            versions.insert(version);
        }
        versions.len()
    };
    std::thread::scope(|scope| {
        let shoppers = [(); 3].map(|()| scope.spawn(shop));
        let admin = scope.spawn(|| {
            for euros in 2..=10 {
                server.publish("bike", bike_at(euros));
                if euros % 3 == 0 {
                    server.admin("POST /models/bike/rollback", "").expect(200);
                }
            }
        });
        let published = admin.join();
        is_over.store(true, Ordering::Relaxed);
        published.unwrap();
        assert!(
            shoppers
                .into_iter()
                .all(|shopper| shopper.join().unwrap() > 1)
        );
    });
}
