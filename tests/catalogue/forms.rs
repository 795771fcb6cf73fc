//! Working copies, their way to the shop, and its brand. `tests/browser` has the forms themselves.

use std::io::{Cursor, Write};

use serde_json::json;

use crate::common::pages::Admin;
use crate::common::server::eventually;
use crate::store::Store;
use crate::{BIKE, bike_at};

pub fn of_two_changes_to_one_copy_only_the_first_is_kept(store: &Store) {
    let servers = [(); 2].map(|()| store.serve(&[]));
    servers[0].upload("bike", BIKE);
    let admins = [0, 1].map(|index| Admin::of(&servers[index]));
    let mut copy = admins[0].get("/forms/bike/copy").expect(200);
    // The first round has no stored copy yet.
    for round in 0..4 {
        let change = |index: usize| {
            let mut tree = copy["tree"].clone();
            tree["base_price"] = format!("7{round}{index}").into();
            let change = json!({"stamp": copy["stamp"], "text": copy["text"], "tree": tree});
            admins[index].post("/forms/bike/copy", &[("change", &change.to_string())])
        };
        let mut answers = std::thread::scope(|scope| {
            let threads = [0, 1].map(|index| scope.spawn(move || change(index)));
            threads.map(|thread| thread.join().unwrap())
        });
        let winner = u64::from(answers[1].status == 200);
        answers.sort_by_key(|answer| answer.status);
        let [kept, refused] = [answers[0].expect(200), answers[1].expect(409)];
        assert_eq!(kept["text"], bike_at(700 + 10 * round + winner));
        assert_eq!(refused["stamp"], kept["stamp"]);
        copy = kept;
    }
    assert_eq!(
        servers[0].admin("GET /models/bike", "").expect(200)["latest"],
        1
    );
    let discard = |stamp| {
        admins[1]
            .post("/forms/bike/discard", &[("stamp", stamp)])
            .status
    };
    assert_eq!(discard("version 1"), 409);
    assert_eq!(discard(copy["stamp"].as_str().unwrap()), 303);
    assert_eq!(admins[0].get("/forms/bike/copy").expect(200)["text"], BIKE);
}

pub fn a_new_product_keeps_its_pictures_and_is_published_only_as_it_was_seen(store: &Store) {
    let server = store.serve(&[]);
    let admin = Admin::of(&server);
    let start = || admin.post("/new", &[("example", "house-sign")]);
    let urls = [start(), start()].map(|answer| answer.header("location").to_owned());
    assert_eq!(
        urls,
        ["/admin/forms/house-sign", "/admin/forms/house-sign-2"]
    );
    let refused = admin.post("/new", &[("name", "<Gate>"), ("currency", "euro")]);
    assert!(refused.status == 422 && refused.body.contains("&#60;Gate&#62;"));

    let stamp = admin.get("/forms/house-sign/copy").expect(200)["stamp"].clone();
    let fields = [("stamp", stamp.as_str().unwrap()), ("publish", "true")];
    let page = "/models/house-sign/versions/1/publish";
    let stored = admin.post("/forms/house-sign/store", &fields);
    assert_eq!(stored.expect(200), format!("/admin{page}"));
    eventually(|| {
        admin
            .get(page)
            .body
            .contains("Publish version 1")
            .then_some(())
    });
    assert_eq!(server.ask("/shop/house-sign", None).status, 404);

    server.publish("house-sign", BIKE);
    assert!(
        admin
            .post(page, &[("live", "0")])
            .body
            .contains("nothing was published")
    );
    assert_eq!(admin.post(page, &[("live", "2")]).status, 303);
    let model = server.json("/api/v1/models/house-sign", None);
    let picture = server.ask(model["image"].as_str().unwrap(), None);
    assert_eq!(
        picture.body,
        include_str!("../../models/images/house-sign.svg")
    );
}

pub fn a_version_keeps_the_uploads_that_its_tables_name_and_no_others(store: &Store) {
    let text = "name: Cap\noptions: [{id: size, values: [S]}]\nrules: [{allow: sizes.csv}]\n";
    let picture = include_str!("../fixtures/swatch.svg");
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in [
        ("cap.yaml", text),
        ("sizes.csv", "size,image\nS,uploads/named.svg\n"),
        ("uploads/named.svg", picture),
        ("uploads/spare.svg", picture),
    ] {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(path, options).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    let server = store.serve(&[]);
    server.upload("cap", archive.finish().unwrap().into_inner());
    let admin = Admin::of(&server);
    let statuses = || {
        let url = |name| format!("/forms/cap/files?path=uploads/{name}.svg");
        ["named", "spare"].map(|name| admin.get(&url(name)).status)
    };
    assert_eq!(statuses(), [200, 200]);

    let change = json!({"stamp": "version 1", "text": text.replace("Cap", "Hat")});
    let copy = admin.post("/forms/cap/copy", &[("change", &change.to_string())]);
    let stamp = copy.expect(200)["stamp"].clone();
    let stored = admin.post("/forms/cap/store", &[("stamp", stamp.as_str().unwrap())]);
    assert_eq!(stored.expect(200), "/admin/models/cap/versions/2");
    assert_eq!(statuses(), [200, 404]);
}

pub fn a_brand_is_kept_with_its_logo_and_a_stale_form_is_refused(store: &Store) {
    let (server, logo) = (store.serve(&[]), include_str!("../fixtures/swatch.svg"));
    let admin = Admin::of(&server);
    for name in ["Wheels", "Wheels and more"] {
        let fields = [("name", name), ("logo/logo.svg", logo)];
        assert_eq!(admin.brand("/shop", &fields).status, 303);
    }
    let stale = admin.brand("/shop", &[("name", "Late"), ("revision", "1")]);
    assert_eq!(stale.status, 409);
    let restarted = store.serve(&[]);
    assert!(restarted.ask("/", None).body.contains("Wheels and more"));
    assert_eq!(restarted.ask("/brand/logo", None).body, logo);
}
