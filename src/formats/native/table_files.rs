//! Rules whose rows are in a spreadsheet beside the model.

use std::path::Path;
use std::rc::Rc;

use super::fields::{self, Fields};
use super::reader::Reader;
use crate::base::text::{listed, quoted};
use crate::formats::faults::{Fault, Faults};
use crate::formats::limits::MAX_FILE_BYTES;
use crate::formats::names::Names;
use crate::formats::scope::Scope;
use crate::formats::sheet::{Money, Sheet};
use crate::formats::table::{Layout, TableReader};
use crate::formats::variants::Details;
use crate::formats::yaml::Node;
use crate::formats::{decode, sheet};
use crate::model::Rule;

/// A rule with its rows' details, and what is needed to name their cells.
pub(super) struct TableFile {
    pub rule: Rule,
    pub details: Details,
    pub file: OpenedFile,
}

pub(super) struct OpenedFile {
    /// Empty for the workbook that the model is in.
    path: String,
    at: crate::base::Position,
    sheets: Rc<[Sheet]>,
}

impl OpenedFile {
    /// Reports faults in the table at the line of the model that names it.
    pub fn report(&self, found: Faults, faults: &mut Faults) {
        if self.path.is_empty() {
            return faults.append(found);
        }
        let mut found = sheet::locate(found, &self.sheets, "");
        for fault in found.listed_mut() {
            (fault.position, fault.message) = (
                self.at,
                format!("in {}, {}", quoted(&self.path), fault.message),
            );
        }
        faults.append(found);
    }
}

impl Reader<'_> {
    /// `node` is the file's name.
    pub(super) fn table_file(
        &mut self,
        fields: &Fields,
        node: &Node,
        allow: bool,
        names: &Names,
        scope: &Scope,
    ) -> Option<TableFile> {
        let file = self.open_table(node)?;
        let sheet = self.sheet_of(&file, fields.get("sheet"))?;
        let (in_stock_only, mut found) = (self.origin.settings.in_stock_only, Faults::default());
        let read = self.table_in(sheet, allow, in_stock_only, names, scope, &mut found);
        file.report(found, &mut self.faults);
        let (rule, details) = read?;
        let rule = Rule {
            text: match &*file.path {
                "" => rule.text,
                path => format!("the table in {path}"),
            },
            because: fields.text("because", &mut self.faults).or(rule.because),
            position: fields.position,
            ..rule
        };
        Some(TableFile {
            rule,
            details,
            file,
        })
    }

    pub(super) fn sheet_of<'f>(
        &mut self,
        file: &'f OpenedFile,
        name: Option<&Node>,
    ) -> Option<&'f Sheet> {
        let sheet = self.faults.keep(chosen_sheet(file, name))?;
        self.warn_of_table(sheet.doubts());
        Some(sheet)
    }

    /// A module's table is read once for each copy.
    fn warn_of_table(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    pub(super) fn open_table(&mut self, node: &Node) -> Option<OpenedFile> {
        let path = self.faults.keep(fields::text(node))?.trim();
        let own = self.sheets.clone().filter(|_| path.is_empty());
        let sheets = own
            .map_or_else(|| self.sheets(path).map(Rc::from), Ok)
            .map_err(|fault| Fault {
                position: node.position,
                message: format!("cannot read the table {}: {}", quoted(path), fault.0),
                hint: fault.1,
            });
        Some(OpenedFile {
            path: path.to_owned(),
            at: node.position,
            sheets: self.faults.keep(sheets)?,
        })
    }

    /// A sheet with a column for each option. `found` gets faults by their cells.
    pub(super) fn table_in(
        &mut self,
        sheet: &Sheet,
        allow: bool,
        in_stock_only: bool,
        names: &Names,
        scope: &Scope,
        found: &mut Faults,
    ) -> Option<(Rule, Details)> {
        let ids = names
            .options
            .iter()
            .flat_map(|option| scope.names_for(&option.id));
        let layout = found.keep(Layout::of(sheet, &Vec::from_iter(ids), self.origin.mapping))?;
        self.warn_of_table(layout.doubt_of_price());
        let currency = Some(self.currency.clone());
        let mut reader = TableReader {
            names,
            money: &Money::survey(currency, std::iter::empty(), layout.prices()),
            images: &mut self.images,
            in_stock_only,
        };
        reader.read_in(scope, &layout, allow, found)
    }

    /// Or a message and a hint.
    fn sheets(&mut self, path: &str) -> Result<Vec<Sheet>, (String, String)> {
        let hint = "give a list of rows, or name a CSV, TSV, XLSX, XLS or ODS file in or below the model's folder";
        let bytes = self
            .origin
            .folder
            .read(Path::new(&path.replace('\\', "/")), MAX_FILE_BYTES);
        let bytes = bytes.map_err(|error| (error.to_string(), hint.to_owned()))?;
        if sheet::extension_of_workbook(&bytes).is_some() {
            return sheet::read_workbook(&bytes).map_err(|fault| (fault.message, fault.hint));
        }
        let with_line = |fault: Fault| {
            (
                format!("line {}: {}", fault.position.line, fault.message),
                fault.hint,
            )
        };
        let decoded = decode::decode(&bytes, self.origin.encoding).map_err(with_line)?;
        self.warnings.extend(
            decoded
                .guess
                .map(|guess| format!("{}: {guess}", quoted(path))),
        );
        Ok(vec![
            sheet::read_delimited(&decoded.text).map_err(with_line)?,
        ])
    }
}

fn chosen_sheet<'a>(file: &'a OpenedFile, name: Option<&Node>) -> Result<&'a Sheet, Fault> {
    let names = || file.sheets.iter().map(|sheet| &*sheet.name);
    let Some(node) = name else {
        let filled: Vec<&Sheet> = file
            .sheets
            .iter()
            .filter(|sheet| sheet.rows().len() > 0 && !sheet.is_hidden)
            .collect();
        return match filled[..] {
            [only] => Ok(only),
            [] => Err(Fault::new(
                file.at,
                format!("{} is empty", quoted(&file.path)),
                "give it a header and rows",
            )),
            _ => Err(Fault::new(
                file.at,
                format!("{} has several sheets", quoted(&file.path)),
                format!("add `sheet:` with one of {}", listed(names())),
            )),
        };
    };
    sheet::sheet_named(&file.sheets, fields::text(node)?, node.position)
}
