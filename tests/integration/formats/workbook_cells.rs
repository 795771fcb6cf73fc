//! A cell is what the spreadsheet shows, in each kind of workbook.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use surefoot::Model;

use super::workbooks::ods;
use super::{range, range_of};
use crate::common::assert_fault;

fn xlsx(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    fill(
        book.add_worksheet()
            .write_row(0, 0, ["Size", "Price"])
            .unwrap(),
    );
    book.save_to_buffer().unwrap()
}

fn put(sheet: &mut Worksheet, row: u32, column: u16, number: f64, code: &str) {
    let format = Format::new().set_num_format(code);
    sheet
        .write_with_format(row, column, number, &format)
        .unwrap();
}

fn model(bytes: &[u8]) -> Model {
    Model::from_bytes("book", bytes).unwrap_or_else(|error| panic!("{error}"))
}

/// A number, its format, and how that shows it.
const SHOWN: &[(f64, &str, &str)] = &[
    (35.0, "0\\%", "35%"),
    (36.0, "0\" %\"", "36 %"),
    (0.37, "0.0%", "37.0%"),
    (7.0, "\"No. \"000", "No. 007"),
    (1.5, "General\" kg\"", "1.5 kg"),
    (1200.0, "#,##0\" mm\"", "1200 mm"),
    (12345.0, "00\\-000", "12-345"),
    (2.25, "0\" m2\"", "2.25 m2"),
    (1.375, "# ?/?\\\"", "1 3/8\""),
    (0.5, "# ?/4", "2/4"),
    (0.123, "# ?/?", "0.123"),
    (2500.0, "0.0,\"k\"", "2.5k"),
    (-3.0, "+0;[Red]\\(0\\)", "(3)"),
    (0.0, "0;-0;\"none\"", "none"),
    (120.0, "[<100]0\" S\";0\" L\"", "120 L"),
    (9.0, ";;;", "9"),
    (15000.0, "0.0E+00", "15000"),
];

#[test]
fn a_value_has_the_words_of_its_format_and_is_never_rounded() {
    let book = xlsx(|sheet| {
        for (&(number, code, _), row) in SHOWN.iter().zip(1..) {
            put(sheet, row, 0, number, code);
            put(sheet, row, 1, 1.0, "0");
        }
        let last = SHOWN.len() as u32 + 1;
        let format = Format::new().set_num_format("\"Size \"@");
        sheet
            .write_with_format(last, 0, "M", &format)
            .unwrap()
            .write(last, 1, 1)
            .unwrap();
    });
    let shown = SHOWN.iter().map(|case| case.2).chain(["Size M"]);
    assert_eq!(
        range(book),
        Vec::from_iter(shown.map(|text| format!("{text} 100")))
    );
}

#[test]
fn a_price_takes_its_currency_from_the_sign_and_the_locale() {
    let priced = |code: &str| {
        model(&xlsx(|sheet| {
            put(sheet.write(1, 0, "S").unwrap(), 1, 1, 1250.0, code);
        }))
    };
    for (code, currency) in [
        ("[$R$-416]\\ #,##0.00", "BRL"),
        ("#,##0.00\\ \"zł\"", "PLN"),
        ("[$$-1009]#,##0.00", "CAD"),
        ("[$$-en-AU]0", "AUD"),
        ("#,##0.00\\ [$kr.-406]", "DKK"),
        ("[$CHF]\\ 0.00", "CHF"),
        (
            "_-* #,##0.00\\ \"€\"_-;\\-* #,##0.00\\ \"€\"_-;_-* \"-\"??\\ \"€\"_-;_-@_-",
            "EUR",
        ),
    ] {
        let model = priced(code);
        assert!(
            model.to_yaml().contains(&format!("currency: {currency}")),
            "{code}"
        );
        assert_eq!(model.warnings(), [""; 0], "{code}");
        assert_eq!(range_of(model), ["S 125000"]);
    }
    assert!(!priced("[$-407]0.00").to_yaml().contains("currency"));
    assert!(priced("0\" ct\"").warnings()[0].contains("shown as `1250 ct` is taken for 1250"));
}

#[test]
fn a_number_with_a_unit_in_its_format_is_still_a_number() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("Options").unwrap();
    sheet
        .write_row_matrix(
            0,
            0,
            [vec!["Option", "Type", "Min", "Max"], vec!["drop", "number"]],
        )
        .unwrap();
    put(sheet, 1, 2, 400.0, "0\" mm\"");
    put(sheet, 1, 3, 1400.0, "#,##0\" mm\"");
    let yaml = model(&book.save_to_buffer().unwrap()).to_yaml();
    assert!(
        yaml.contains("min: 400") && yaml.contains("max: 1400"),
        "{yaml}"
    );
}

#[test]
fn a_format_of_endless_brackets_is_refused() {
    let book = xlsx(|sheet| put(sheet, 1, 0, 1.0, &"[".repeat(256)));
    let refusal = Model::from_bytes("book", &book).unwrap_err().to_string();
    assert!(refusal.contains("more than 255 brackets"), "{refusal}");
}

#[test]
fn a_formula_without_a_result_is_refused() {
    let with = |result: Option<&str>| {
        xlsx(|sheet| {
            let formula = Formula::new("=5*2");
            let formula = result.map_or(formula.clone(), |result| formula.set_result(result));
            sheet
                .write(1, 0, "S")
                .unwrap()
                .write(1, 1, formula)
                .unwrap();
        })
    };
    assert_eq!(range(with(Some("10"))), ["S 1000"]);
    // This writer stores 0 in its place, and others nothing.
    let mut without = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut archive = zip::ZipArchive::new(Cursor::new(with(Some("10")))).unwrap();
    for index in 0..archive.len() {
        let part = archive.by_index(index).unwrap();
        without
            .start_file(
                part.name().unwrap(),
                zip::write::SimpleFileOptions::default(),
            )
            .unwrap();
        let text = std::io::read_to_string(part)
            .unwrap()
            .replace("<v>10</v>", "<v/>");
        without.write_all(text.as_bytes()).unwrap();
    }
    for book in [with(None), without.finish().unwrap().into_inner()] {
        assert_fault(
            book,
            "sheet `Sheet1`, cell B2: the formula has no stored result",
        );
    }
    let row = "<table:table-row><table:table-cell table:number-columns-repeated='2'/><table:table-cell table:formula='of:=5*2'/></table:table-row>";
    assert_fault(ods(row), "cell C2: the formula has no stored result");
}

#[test]
fn hidden_rows_and_columns_are_read_with_a_warning() {
    let book = model(&xlsx(|sheet| {
        sheet
            .write_row_matrix(1, 0, [["S", "1"], ["M", "2"], ["L", "3"]])
            .unwrap();
        for row in [2, 3, 9] {
            sheet.set_row_hidden(row).unwrap();
        }
        sheet.set_column_range_hidden(1, 5).unwrap();
    }));
    let warnings = book.warnings().join("\n");
    assert!(
        warnings.contains("2 rows (3, 4) are hidden") && warnings.contains("column B is hidden"),
        "{warnings}"
    );
    assert_eq!(range_of(book).len(), 3);
}

#[test]
fn the_error_of_a_formula_in_a_text_file_is_read_with_a_warning() {
    let table = "Size,Colour,SKU\nS,#N/A,#BEZUG!\nM,#FF0000,#1\n";
    let warnings = model(table.as_bytes()).warnings().join("\n");
    assert!(
        warnings.contains("cell B2 (and 1 more cell): `#N/A` looks like the error"),
        "{warnings}"
    );
}

#[test]
fn opendocument_shows_the_same() {
    let cell = |kind: &str, value: &str, text: &str| {
        format!(
            "<table:table-cell office:value-type='{kind}' office:value='{value}'><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let cases = [
        ("float", "35", "35%", "35%"),
        ("percentage", "0.375", "38%", "37.5%"),
        ("float", "7", "No. 007", "No. 007"),
        ("float", "1200", "1.200 mm", "1200 mm"),
        ("float", "12345", "12-345", "12-345"),
        ("float", "2.25", "2 m2", "2.25 m2"),
        ("float", "2500", "2.5k", "2.5k"),
        ("float", "0.25", ",3", "0.25"),
        ("float", "1.375", "1 3/8", "1 3/8"),
        ("float", "8", "###", "8"),
    ];
    let rows = cases.map(|(kind, value, text, _)| {
        let cells = [
            cell(kind, value, text),
            cell("string", "", "red"),
            cell("float", "1250", "R$ 1.250,00"),
        ];
        let visibility = if value == "7" { "filter" } else { "visible" };
        format!(
            "<table:table-row table:visibility='{visibility}'>{}</table:table-row>",
            cells.concat()
        )
    });
    let book = model(&ods(&rows.concat()));
    assert!(book.to_yaml().contains("currency: BRL"));
    assert!(book.warnings()[0].contains("row 4 is hidden"));
    assert_eq!(
        range_of(book),
        cases.map(|case| format!("{}/red 125000", case.3))
    );
}

const XLS: &[u8] = include_bytes!("../../fixtures/range.xls");

#[test]
fn xls_has_formats_merged_cells_and_what_is_hidden() {
    let book = model(XLS);
    let warnings = book.warnings().join("\n");
    assert!(
        warnings.contains("the hidden sheet `Costs`") && warnings.contains("row 4 is hidden"),
        "{warnings}"
    );
    assert!(book.to_yaml().contains("currency: PLN") && book.to_yaml().contains("K-0007"));
    assert_eq!(
        range_of(book),
        ["35%/żółty 1990", "0.5/żółty 123456", "-2/grün 700"]
    );
}

/// An XLS file of one sheet, from the kind and the content of each record.
fn xls(shared: &[(u16, &[u8])], cells: &[(u16, &[u8])]) -> Vec<u8> {
    let part = |records: &[(u16, &[u8])]| {
        let all = [&[(0x809, &[0, 6, 5, 0][..])], records, &[(0x0A, &[])]].concat();
        let bytes = all.iter().flat_map(|(kind, content)| {
            [
                &kind.to_le_bytes(),
                &(content.len() as u16).to_le_bytes(),
                *content,
            ]
            .concat()
        });
        Vec::from_iter(bytes)
    };
    let start = |offset: usize| {
        let sheet = [&(offset as u32).to_le_bytes()[..], b"\0\0\x01\0A"].concat();
        part(&[shared, &[(0x85, &sheet)]].concat())
    };
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [start(start(0).len()), part(cells)].concat();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&stream)
        .unwrap();
    file.into_inner().into_inner()
}

#[test]
fn xls_text_may_change_its_width_between_records_and_formulas_need_results() {
    let texts: [(u16, &[u8]); 2] = [
        (0xFC, b"\x01\0\0\0\x01\0\0\0\x04\0\0Si"),
        (0x3C, b"\x01z\0e\0"),
    ];
    let heading = (0xFD, &[0; 10][..]);
    let formula = |kind: u8| {
        [
            &[1, 0, 0, 0, 0, 0, kind, 0, 0, 0, 0, 0, 255, 255][..],
            &[0; 8],
        ]
        .concat()
    };
    let book = xls(&texts, &[heading, (6, &formula(0)), (0x207, b"\x02\0\0XL")]);
    assert!(model(&book).to_yaml().contains("id: Size"));
    assert_eq!(range(book), ["XL 0"]);
    assert_fault(
        xls(&texts, &[heading, (6, &formula(3))]),
        "cell A2: the formula has no stored result",
    );
    assert_fault(xls(&[], &[heading]), "damaged");
    assert_fault(xls(&[(0x2F, &[])], &[]), "has a password");
    assert_fault(
        "<html><table><tr><td>Size<br></table>",
        "this is a web page",
    );
}

#[test]
fn a_damaged_xls_file_is_read_or_refused() {
    for at in (0..XLS.len()).step_by(7) {
        let mut changed = XLS.to_vec();
        changed[at] ^= 0xFF;
        for bytes in [&changed[..], &XLS[..at]] {
            assert!(Model::from_bytes("book.xls", bytes).map_or_else(
                |error| !error.to_string().is_empty(),
                |model| !model.to_yaml().is_empty()
            ));
        }
    }
}
