//! Product exports of shop platforms. Each product becomes a model.
//!
//! A platform's reader gives the columns their roles and makes products of the rows. A faulty row
//! or product goes to the [`Notes`], and refuses the file only if the reading is strict or nothing
//! else is left.

mod causes;
mod choices;
mod columns;
mod html;
mod magento;
mod notes;
mod prestashop;
mod prices;
mod product;
mod reader;
mod rows;
mod sale;
mod shopify;
mod woocommerce;

use std::collections::HashSet;

use crate::base::Position;
use crate::base::text::{quoted, suggest};
use crate::formats::export_report::ExportReport;
use crate::formats::faults::{Fault, Faults};
use crate::formats::found::{Found, NO_QUANTITIES, NO_STATES};
use crate::formats::origin::Origin;
use crate::formats::platforms::{Platform, shop_header};
use crate::formats::sheet::{Damage, Row, Sheet};
use crate::model::ModelData;
use causes::Cause;
use columns::{Columns, Role};
use notes::{Loss, Notes, at};
use prices::Prices;
use reader::{Export, Listing, Reader, id_from};

/// The server takes no longer one.
const LONGEST_ID: usize = 200;

/// For a platform that has no reader.
pub(super) fn refusal(file: &str, position: Position) -> Fault {
    Fault::new(
        position,
        format!("this is {file}, which is not read"),
        "the CSV exports of Shopify, WooCommerce, Magento 2 and PrestaShop are; or make a table \
         of one product, with a column for each option and one for the price",
    )
}

/// `None` if no sheet is an export. Only the product that the settings name is read, if they do.
pub(super) fn read(
    sheets: &[Sheet],
    damages: &[Damage],
    origin: &Origin,
) -> Option<Result<Found, Faults>> {
    let shown = sheets
        .iter()
        .filter(|it| !it.is_hidden && it.rows().len() > 0);
    let (sheet, (header, platform)) =
        (shown.clone()).find_map(|it| Some((it, shop_header(it)?)))?;
    let mut notes = Notes::new(sheet);
    if shown.count() > 1 {
        let warning = format!("only the sheet {} is read", quoted(&sheet.name));
        notes.general.push(warning);
    }
    notes.general.extend(sheet.doubts());
    Some(read_sheet(sheet, header, platform, damages, origin, notes))
}

fn read_sheet<'a>(
    sheet: &'a Sheet,
    header: Row<'a>,
    platform: Platform,
    damages: &[Damage],
    origin: &Origin,
    mut notes: Notes<'a>,
) -> Result<Found, Faults> {
    let (rows, damaged) = rows::sorted_out(sheet, header, damages, &mut notes);
    let (name, known, options) = match platform {
        Platform::Shopify => ("Shopify", shopify::HEADINGS, 3),
        Platform::WooCommerce => ("WooCommerce", woocommerce::HEADINGS, 9),
        Platform::Magento => ("Magento", magento::HEADINGS, 0),
        Platform::PrestaShopCombinations => ("PrestaShop", prestashop::COMBINATION_HEADINGS, 1),
        Platform::PrestaShopProducts => ("PrestaShop", prestashop::PRODUCT_HEADINGS, 0),
        Platform::Unread(file) => return Err(refusal(file, header.first().position).into()),
    };
    origin.mapping.note_format(format!("an export of {name}"));
    let mut columns = Columns::given(header, known, options, origin.mapping)?;
    let assigned = match platform {
        Platform::Shopify => shopify::columns(&mut columns, header),
        Platform::WooCommerce => {
            woocommerce::columns(&mut columns, sheet, header, &rows, &mut notes)
        }
        Platform::Magento => magento::columns(&mut columns, header),
        Platform::PrestaShopCombinations => prestashop::combination_roles(&mut columns, header),
        _ => prestashop::product_roles(&mut columns, sheet, header),
    };
    columns.note(header, &rows, origin.mapping);
    assigned?;
    // Only PrestaShop writes semicolons itself.
    let is_saved_again = sheet.separator == Some(b';') && name != "PrestaShop";
    let export = &Export {
        sheet,
        header,
        prices: Prices::survey(origin.currency.clone(), &columns, &rows, is_saved_again),
        rows,
        damaged,
        columns,
    };
    // Rows that belong to no product are not the fault of the one that is asked for.
    let mut unowned = Notes::new(sheet);
    let strays = match origin.settings.product {
        Some(_) => &mut unowned,
        None => &mut notes,
    };
    let reader: Box<dyn Reader> = match platform {
        Platform::Shopify => Box::new(shopify::Shopify::new(export, strays)),
        Platform::WooCommerce => Box::new(woocommerce::WooCommerce::new(export, strays)),
        Platform::Magento => Box::new(magento::Magento::new(export, strays)),
        Platform::PrestaShopCombinations => Box::new(prestashop::Combinations::new(export, strays)),
        _ => Box::new(prestashop::Products::new(export, strays)),
    };
    notes.general.append(&mut unowned.general);
    let models = models(export, &*reader, origin, &mut notes)?;
    let faults = std::mem::take(&mut notes.faults);
    if !faults.is_empty() && (origin.settings.strict || models.is_empty()) {
        return Err(faults);
    }
    let (mut warnings, left_out) = notes.finish();
    if models.is_empty() {
        let why = warnings.drain(..left_out.len()).next();
        let hint = why.unwrap_or("export some products".to_owned());
        return Err((header.first().fault("there is nothing to sell here", hint)).into());
    }
    warnings.extend(idle_settings(export, origin).map(str::to_owned));
    warnings.extend(export.prices.money.warning.clone());
    Ok(Found {
        models,
        warnings,
        export: Some(ExportReport {
            platform: name,
            columns: export.columns.report(header),
            left_out,
        }),
    })
}

fn idle_settings(export: &Export, origin: &Origin) -> impl Iterator<Item = &'static str> + use<> {
    let lacks = |roles| !export.columns.has_data(&export.rows, roles);
    let stock = origin.settings.in_stock_only && lacks(&[Role::InStock, Role::Quantity]);
    let states = origin.settings.published_only && lacks(&[Role::Published, Role::Status]);
    let warnings = [stock.then_some(NO_QUANTITIES), states.then_some(NO_STATES)];
    warnings.into_iter().flatten()
}

fn models<'a>(
    export: &Export<'a>,
    reader: &dyn Reader<'a>,
    origin: &Origin,
    notes: &mut Notes,
) -> Result<Vec<(Option<String>, ModelData)>, Fault> {
    let (listings, mut models, mut taken) = (reader.listings(), Vec::new(), HashSet::new());
    let wanted = origin.settings.product.as_deref().map(id_from);
    for (index, listing) in listings.iter().enumerate() {
        if wanted.as_ref().is_some_and(|wanted| *wanted != listing.id) {
            continue;
        }
        notes.product = Some(listing.id.clone()).filter(|id| !id.is_empty());
        let model = check_id(listing, taken.insert(&listing.id))
            .and_then(|()| model(export, reader, (index, listing), origin, notes));
        let model = notes.keep(model).flatten();
        models.extend(model.map(|model| (Some(listing.id.clone()), model)));
    }
    match wanted.filter(|_| taken.is_empty()) {
        Some(wanted) => Err(export.header.first().fault(
            format!("the export has no product {}", quoted(&wanted)),
            suggest(&wanted, listings.iter().map(|listing| &*listing.id)),
        )),
        None => Ok(models),
    }
}

fn check_id(Listing { id, row, .. }: &Listing, is_new: bool) -> Result<(), Loss> {
    let refuse = |cause, what| {
        let message = format!("the id {} {what}", quoted(id));
        Err((
            cause,
            row.first().fault(message, "give the product another"),
        ))
    };
    if !(1..=LONGEST_ID).contains(&id.len()) || matches!(&**id, "." | "..") {
        refuse(Cause::NoId, "cannot be part of an address")
    } else if !is_new {
        refuse(Cause::SharedId, "is that of an earlier product")
    } else {
        Ok(())
    }
}

/// `None` if the product is one row, whose fault is noted.
fn model<'a>(
    export: &Export<'a>,
    reader: &dyn Reader<'a>,
    (index, listing): (usize, &Listing),
    origin: &Origin,
    notes: &mut Notes,
) -> Result<Option<ModelData>, Loss> {
    let here = || at(listing.row.first().position);
    if origin.settings.published_only && !listing.is_published {
        return Err((Cause::Draft, here()));
    }
    let (money, faults) = (&export.prices.money, notes.faults.count());
    let mut product = reader.product(index, notes)?;
    product.settle_repeats(money, notes);
    if product.variants.is_empty() {
        let is_noted = product.options.is_empty() && notes.faults.count() > faults;
        return is_noted
            .then_some(None)
            .ok_or((Cause::NothingToSell, here()));
    }
    if origin.settings.in_stock_only {
        (product.variants).retain(|variant| variant.is_sold_out != Some(true));
    }
    if product.variants.is_empty() {
        return Err((Cause::SoldOut, here()));
    }
    if product.name.is_empty() {
        product.name.clone_from(&listing.id);
    }
    let model = product.into_model(money, origin, notes)?;
    if !listing.is_published {
        notes.add(Cause::DraftRead, here());
    }
    Ok(Some(model))
}
