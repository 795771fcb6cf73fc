//! The YAML and JSON format: what it means, and what is said about a faulty file.

use surefoot::{Error, Model, Pick};

use crate::common::{assert_fault, compile, faults, folder_with, offered, read, total};

const OPTIONS: &str = "options:
  - {id: frame, values: [steel, carbon-fibre]}
  - {id: size, values: [007, 1.10, -3]}
  - {id: rack, values: [no, yes]}
";

fn with_rule(rule: &str) -> String {
    format!("{OPTIONS}rules:\n  - require: {rule}\n")
}

#[test]
fn values_stay_as_typed() {
    let compiled = compile(read(
        "options: [{id: a, values: [no, 007, 1.10, null, ~, 1E5, é]}]",
    ));
    let expected = ["no", "007", "1.10", "null", "~", "1E5", "é"];
    assert_eq!(offered(&compiled.unwrap(), &[], "a"), expected);
}

#[test]
fn operators_bind_as_documented() {
    for (rule, products) in [
        ("frame == carbon-fibre -> size == 007", "8"),
        ("not frame == steel and rack", "3"),
        ("rack or frame == steel and size == -3", "7"),
        ("rack -> frame == steel -> size == 1.10", "10"),
        ("rack -> frame == steel <-> size == 1.10", "5"),
        ("size not in [007, -3]", "4"),
        ("size-1 > 0", "8"),
        ("1 + 2 * size == 15", "4"),
        ("size / 2 - 1 - 1 == 1.5", "4"),
        ("size + rack >= 2.1", "6"),
        ("size * 10 in [11, 70]", "8"),
        ("'\"frame\" != \"carbon-fibre\"'", "6"),
        ("1 / (size - 7) != 0", "8"),
        ("true", "12"),
        ("1 > 2", "0"),
    ] {
        assert_eq!(total(&with_rule(rule)), products, "{rule}");
    }
}

#[test]
fn the_watts_of_thirty_parts_are_one_rule() {
    let part = |index| {
        format!(
            "  - {{id: p{index}, attributes: {{watts: 0}}, values: [none, {{id: fitted, attributes: {{watts: 10}}}}]}}\n"
        )
    };
    let parts: String = (0..30).map(part).collect();
    let supply = "  - {id: supply, values: [{id: a, attributes: {output: 10}}, {id: b, attributes: {output: 25}}]}";
    let model =
        format!("options:\n{parts}{supply}\nrules:\n  - require: sum(watts) <= supply.output");
    let report = compile(read(&model)).unwrap().report();
    // At most one of the thirty parts with the first supply, and at most two with the second.
    assert_eq!(report.total, Some((31 + (31 + 435)).to_string()));
    assert_eq!(report.kept, report.total);
}

#[test]
fn prices_are_exact_in_each_currency() {
    for (currency, price, minor_units) in [
        ("EUR", "79.9", 7990),
        ("JPY", "500", 500),
        ("USD", "1.25e2", 12_500),
        ("KWD", "-1.005", -1005),
    ] {
        let model = format!(
            "currency: {currency}\noptions: [{{id: a, values: [x, {{id: y, price: {price}}}]}}]"
        );
        let compiled = compile(read(&model)).unwrap();
        assert_eq!(
            compiled.configure(&[Pick::new("a", "y")]).unwrap().price(),
            minor_units
        );
    }
}

#[test]
fn a_price_on_a_combination_counts_as_soon_as_it_is_known() {
    let prices = "prices:\n- {label: Bundle, options: [frame, size], rows: [[steel, '*', 5], [carbon-fibre, [007, -3], 7]]}";
    let compiled = compile(read(&format!("{OPTIONS}compile: {{mode: bfr}}\n{prices}"))).unwrap();
    let state = compiled
        .configure(&[Pick::new("frame", "carbon-fibre"), Pick::new("size", "007")])
        .unwrap();
    assert_eq!(
        (state.price(), state.is_complete(), state.options().len()),
        (700, false, 3)
    );
    assert_eq!(state.adjustments().collect::<Vec<_>>(), [("Bundle", 700)]);
    assert_fault(
        format!("{OPTIONS}{}", prices.replace("[carbon-fibre", "['*'")),
        "price the same combination",
    );
    assert_fault(
        format!("{OPTIONS}prices: [{{when: rack}}]"),
        "a price needs",
    );
}

#[test]
fn all_faults_are_reported_at_once_with_place_and_hint() {
    let model = "name: Bike
curency: EUR
options:
  - id: frame
    values: [steel, {id: carbon, price: 9.999}, steel]
    default: stel
rules:
  - require: >
      frame == steel or
      frame == carbn or brakes == disc
  - options: [frame]
    forbid: [[steel, x], [titanium]]
";
    let expected = [
        "2:1 unknown key `curency` in a model | did you mean `currency`?",
        "5:41 the price `9.999` has too many decimals",
        "5:49 the value `steel` is declared twice",
        "6:14 the default `stel` is not a value of this option | did you mean `steel`?",
        "10:16 `frame` has no value `carbn` | did you mean `carbon`?",
        "10:25 there is no option `brakes`",
        "12:14 this row has 2 cells, but the table has 1 option",
        "12:27 `frame` has no value `titanium`",
    ];
    let found = faults(model);
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (found, expected) in found.iter().zip(expected) {
        assert!(found.starts_with(expected), "{found}");
    }
}

#[test]
fn faulty_rules_are_explained() {
    for (rule, expected) in [
        ("frame = steel", "6:20 unexpected `=` | write `==`"),
        ("rack && rack", "write `and`"),
        ("frame == carbon-fiber", "did you mean `carbon-fibre`?"),
        ("size == 1.1", "did you mean `1.10`?"),
        ("frame > 2", "its value `steel` is not one"),
        ("frame", "not a yes/no option"),
        ("size + 1", "a number, not a condition"),
        ("(rack or rack", "expected `)`"),
        ("rack <-> rack <-> rack", "easily misread"),
        ("frame.weight < 3", "has no attribute `weight`"),
        ("summ(price) < 3", "did you mean `sum`?"),
        ("frame == \"steel", "never closed"),
        ("\"frame\" == steel", "single quotes"),
        ("", "expected a name or a number"),
        (
            &format!("{}rack{}", "(".repeat(9999), ")".repeat(9999)),
            "nests more than",
        ),
    ] {
        let found = faults(with_rule(rule));
        assert!(found[0].contains(expected), "{rule}: {found:?}");
    }
}

#[test]
fn options_that_spell_one_number_in_two_ways_cannot_be_compared_by_text() {
    for spelling in ["07", "+7", "7.0"] {
        let options = format!("[{{id: a, values: [7, 8]}}, {{id: b, values: ['{spelling}', 8]}}]");
        let model = format!("options: {options}\nrules: [require: a == b]");
        assert_fault(model, "are one number but two texts");
    }
}

#[test]
fn faulty_structure_is_explained() {
    let option = |fields: &str| format!("options: [{{id: a, {fields}}}]");
    assert_fault("", "the file is empty");
    assert_fault("just words", "this is not a model");
    assert_fault("name: x", "a model needs `options`");
    assert_fault(option("values: []"), "`values` is empty");
    assert_fault(option("valus: [x]"), "did you mean `values`?");
    assert_fault(option("values: [x], values: [y]"), "given twice");
    assert_fault(option("values: [{id: x, price: 1.200}]"), "thousands");
    assert_fault(option("values: [{id: x, price: 5 EUR}]"), "not a number");
    assert_fault(
        option("values: [{id: x, price: }]"),
        "the number is missing",
    );
    assert_fault(
        option("values: [{id: x, price: 99999999999999999}]"),
        "too large",
    );
    assert_fault(
        option("values: [{id: x, swatch: red}]"),
        "expected a colour",
    );
    assert_fault(
        option("values: [x], image: 'javascript:alert(1)'"),
        "cannot use the image",
    );
    assert_fault(
        format!("{OPTIONS}compile: {{mode: quick}}"),
        "use auto or bfr",
    );
    assert_fault(format!("{OPTIONS}---\n{OPTIONS}"), "second document");
    assert_fault(
        format!("{OPTIONS}rules: [{{options: [rack], forbid: [[*]]}}]"),
        "with the quotes",
    );
    assert_fault(
        format!("{OPTIONS}rules: [{{options: [rack]}}]"),
        "a rule needs",
    );
    assert_fault("{\"options\": [", "not valid JSON");
    assert_fault(
        "options:\n  - {id: a, values: [{id: x, swatch: #ff0000}]}\n  - {id: b, values: [y]}\n",
        "2:38 this is not valid YAML: `#` starts a comment",
    );
    assert_fault(
        r#"{"nme": 1, "options": [{"id": 1, "values": [1]}]}"#,
        "1:2 unknown key",
    );
    assert_fault("[".repeat(200), "nest more than");
    assert_fault(
        b"\xef\xbb\xbfname: Caf\xe9\n",
        "1:10 the bytes here are not valid UTF-8",
    );
}

#[test]
fn aliases_cannot_blow_up_a_small_file() {
    let level = |n: usize| {
        format!(
            "a{n}: &a{n} [{}]\n",
            vec![format!("*a{}", n - 1); 10].join(", ")
        )
    };
    let bomb = format!(
        "name: Bomb\na0: &a0 x\n{}",
        (1..20).map(level).collect::<String>()
    );
    assert_fault(bomb, "the aliases expand");
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let text = with_rule("rack -> frame == steel").replace("steel", "stål");
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    for saved in [
        format!("\u{feff}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
    ] {
        assert_eq!(Model::from_bytes("model", &saved).unwrap(), read(&text));
    }
}

#[test]
fn json_may_have_tabs_bare_numbers_nulls_and_escaped_emoji() {
    let json = "{\n\t\"name\":null,\n\t\"options\":[{\"id\":\"a\",\"values\":[1.10,true,\"\\ud83d\\udeb2\",\"\\\\ud83d\\/\"]}]\n}";
    assert_eq!(
        offered(&compile(read(json)).unwrap(), &[], "a"),
        ["1.10", "true", "🚲", "\\ud83d/"]
    );
}

#[test]
fn an_image_must_be_in_the_models_folder() {
    let outer = folder_with(&[("secret.svg", "<svg/>")]);
    let inner = outer.path().join("inner");
    std::fs::create_dir(&inner).unwrap();
    std::fs::write(inner.join("own.svg"), "<svg/>").unwrap();
    let read_with = |image: &str| {
        std::fs::write(inner.join("m.yaml"), format!("{OPTIONS}image: {image}")).unwrap();
        Model::from_file(inner.join("m.yaml"))
    };
    assert!(read_with("own.svg").is_ok());
    assert!(matches!(read_with("../secret.svg"), Err(Error::Invalid(_))));
    assert!(matches!(read_with("missing.svg"), Err(Error::Invalid(_))));
}
