//! A model from sheets. Each is a table, unless it is one of those that spell out what a model file
//! has, such as `Model`, `Options` and `Prices`. Those go through the model file's reader.

mod inferred;
mod lists;
mod option_rows;
mod options;
mod tree;

use std::rc::Rc;

use crate::base::Position;
use crate::base::text::quoted;
use crate::formats::faults::Faults;
use crate::formats::images::Images;
use crate::formats::names::Names;
use crate::formats::native::{self, Workbook};
use crate::formats::origin::Origin;
use crate::formats::sheet::{Entry, Money, Row, Sheet};
use crate::formats::table::{Layout, TableReader, forget_columns, refuse_cells_without_heading};
use crate::model::{Currency, ModelData};
use inferred::declare;
use lists::{ListSheet, Lists, forbids};
use tree::{OfModules, Pairs, TreeBuilder, text};

const FOR_PEOPLE: &[&str] = &["notes", "read me", "readme", "instructions", "help"];
const MODEL_KEYS: &[&str] = &[
    "name",
    "description",
    "image",
    "currency",
    "base price",
    "sku",
];

/// The keys and values on the sheet `Model`.
fn take_facts<'a>(sheets: &mut Vec<&'a Sheet>) -> Vec<(String, Entry<'a>)> {
    let is_fact =
        |row: Row| row.entries().len() <= 2 && MODEL_KEYS.contains(&&*row.first().heading());
    let found = sheets.iter().position(|sheet| {
        sheet.name.trim().eq_ignore_ascii_case("model") && sheet.rows().any(is_fact)
    });
    let rows = found
        .into_iter()
        .flat_map(|index| sheets.remove(index).rows().skip_while(|&row| !is_fact(row)));
    rows.filter_map(|row| Some((row.first().heading(), row.entries().nth(1)?)))
        .collect()
}

pub(super) fn read(all: &Rc<[Sheet]>, origin: &Origin) -> Result<ModelData, Faults> {
    let is_for_people = |sheet: &Sheet| {
        sheet.name.starts_with('#') || FOR_PEOPLE.contains(&&*sheet.name.trim().to_lowercase())
    };
    let filled = all
        .iter()
        .filter(|sheet| sheet.rows().len() > 0 && !is_for_people(sheet));
    let (mut hidden, mut sheets): (Vec<&Sheet>, Vec<_>) = filled.partition(|sheet| sheet.is_hidden);
    let facts = take_facts(&mut sheets);
    let lists = Lists::take(&mut sheets);
    let (options, named) = (lists.options, lists.named_sheets(all)?);
    origin.mapping.note_format(match options {
        Some(_) => "a workbook that lists its options",
        None => "a variant table",
    });
    for unnamed in [&mut sheets, &mut hidden] {
        unnamed.retain(|&sheet| !named.iter().any(|&other| std::ptr::eq(sheet, other)));
    }
    let mut faults = Faults::default();
    for list_sheet in lists.all() {
        faults.keep(refuse_cells_without_heading(
            list_sheet.sheet,
            list_sheet.header,
        ));
    }
    if sheets.is_empty() && options.is_none() {
        faults.add(
            Position::START,
            "there is no table here",
            "give a column for each option, and a row for each variant",
        );
    }
    let ids = options.map(ListSheet::option_ids).unwrap_or_default();
    let layouts: Vec<Layout> = sheets
        .iter()
        .filter_map(|sheet| faults.keep(Layout::of(sheet, &ids, origin.mapping)))
        .collect();
    let declared = if options.is_none() {
        declare(&layouts, &mut faults)
    } else {
        Vec::new()
    };
    let mut faults = faults.or(Faults::default())?;

    let fact = |name: &str| facts.iter().find(|(key, _)| key == name).map(|fact| fact.1);
    let in_named = named
        .iter()
        .flat_map(|sheet| sheet.rows())
        .flat_map(Row::entries);
    let listed = lists.all().flat_map(ListSheet::prices).chain(in_named);
    let headings = || layouts.iter().filter_map(Layout::price_heading);
    let money = Money::survey(
        fact("currency")
            .and_then(|code| Currency::from_code(code.text))
            .or_else(|| Money::named_beyond_doubt(headings()))
            .or(origin.currency.clone()),
        headings(),
        layouts
            .iter()
            .flat_map(Layout::prices)
            .chain(listed)
            .chain(fact("base price")),
    );
    let (mut root, mut builder) = (
        Pairs::default(),
        TreeBuilder {
            money: &money,
            faults: &mut faults,
        },
    );
    facts
        .iter()
        .for_each(|(key, entry)| builder.add(&mut root, key, *entry));
    if let Some(code) = money
        .currency
        .code
        .as_ref()
        .filter(|_| fact("currency").is_none())
    {
        root.add("currency", text(code, Position::START));
    }
    let mut modules = OfModules::new();
    for (key, list_sheet) in lists.by_key() {
        builder.add_rows(key, list_sheet, &mut root, &mut modules);
    }
    builder.add_options(options, modules, &mut root);
    let sheets = Some(all.clone());
    let mut model = native::from_tree(
        &faults.or(root)?.into_node(Position::START),
        "",
        Workbook { declared, sheets },
        origin,
    )?;
    model.warnings.extend(
        hidden
            .iter()
            .map(|sheet| format!("the hidden sheet {} is left out", quoted(&sheet.name))),
    );
    model.warnings.extend(money.warning.clone());
    let shown = all
        .iter()
        .filter(|sheet| !sheet.is_hidden && !is_for_people(sheet));
    // The reader of the model file speaks for the sheets that it opens.
    let own = shown.filter(|&sheet| !named.iter().any(|&other| std::ptr::eq(sheet, other)));
    model.warnings.extend(own.flat_map(Sheet::doubts));
    model
        .warnings
        .extend(layouts.iter().filter_map(Layout::doubt_of_price));
    if options.is_none() {
        model.warnings.extend(
            layouts
                .iter()
                .flat_map(|layout| layout.doubts_of_options(&model.options)),
        );
    }
    add_tables(model, &layouts, &money, origin)
}

fn add_tables(
    mut model: ModelData,
    layouts: &[Layout],
    money: &Money,
    origin: &Origin,
) -> Result<ModelData, Faults> {
    let (mut images, mut faults) = (
        Images::new(origin.folder, std::mem::take(&mut model.image_files)),
        Faults::default(),
    );
    let names = Names::of(&model, []);
    let mut reader = TableReader {
        names: &names,
        money,
        images: &mut images,
        in_stock_only: origin.settings.in_stock_only,
    };
    let tables: Vec<_> = layouts
        .iter()
        .filter_map(|layout| reader.read(layout, !forbids(&layout.sheet.name), &mut faults))
        .collect();
    for (rule, details) in tables {
        let index = model.rules.len();
        model.rules.push(rule);
        details.attach(&mut model, index, &mut faults);
    }
    images.add_to(&mut model);
    forget_columns(&mut model);
    faults.check_prices(&model);
    faults.or(model)
}
