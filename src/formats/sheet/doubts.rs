//! What is read as it stands, though the seller may not have meant it.

use std::ops::Range;

use super::grid::{Entry, EntryType, Row, Sheet, column_name};
use crate::base::text::{counted, quoted};

const MOST_NAMED: usize = 8;

/// Those of `numbers`, which rise, that are in one of the ranges.
fn within(ranges: &[Range<usize>], numbers: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut ranges = ranges.to_vec();
    ranges.sort_by_key(|range| std::cmp::Reverse(range.start));
    let is_within = |number: &usize| {
        while ranges.pop_if(|range| range.end <= *number).is_some() {}
        ranges.last().is_some_and(|range| range.contains(number))
    };
    numbers.filter(is_within).collect()
}

/// Such as `#REF!`, `#¿NOMBRE?` or `#N/A`, but not `#FF0000` or `#1`.
fn reads_like_an_error(entry: &Entry) -> bool {
    let is_error = |name: &str| {
        matches!(name, "N/A" | "N/B" | "N/D" | "NV")
            || name.ends_with(['!', '?'])
                && name.contains(char::is_uppercase)
                && !name.contains(char::is_lowercase)
    };
    entry.kind == EntryType::Text && entry.text.strip_prefix('#').is_some_and(is_error)
}

impl Sheet {
    pub fn doubts(&self) -> Vec<String> {
        let mut doubts = self.warnings_of_hidden();
        doubts.extend(self.warning_of_errors());
        doubts
    }

    /// A text file does not say that a cell's formula has failed, so this cannot be refused.
    fn warning_of_errors(&self) -> Option<String> {
        let mut found = self
            .rows()
            .flat_map(Row::entries)
            .filter(reads_like_an_error);
        let first = found.next()?;
        let more = match found.count() {
            0 => String::new(),
            count => format!(" (and {})", counted(count, "more cell")),
        };
        Some(format!(
            "{}{more}: {} looks like the error of a formula, and is read as text; mend the formula",
            self.place(first.position),
            quoted(first.text)
        ))
    }

    /// Hidden rows and columns are read, since a filter hides rows too, but nobody who looks at the sheet
    /// would know. This names those that hold anything.
    fn warnings_of_hidden(&self) -> Vec<String> {
        let mut filled = std::collections::BTreeSet::new();
        if !self.hidden.columns.is_empty() {
            filled.extend(self.rows().flat_map(Row::entries).map(|entry| entry.column));
        }
        let rows = within(&self.hidden.rows, self.rows().map(Row::number));
        let columns = within(&self.hidden.columns, filled.into_iter());
        let warning = |found: Vec<usize>, noun: &str, name: fn(usize) -> String| {
            let mut names =
                Vec::from_iter(found.iter().take(MOST_NAMED).map(|&number| name(number)));
            names.extend((found.len() > MOST_NAMED).then(|| "…".to_owned()));
            let which = match &names[..] {
                [] => return None,
                [only] => format!("{noun} {only} is"),
                _ => format!("{} ({}) are", counted(found.len(), noun), names.join(", ")),
            };
            Some(format!(
                "sheet {}: {which} hidden, and read all the same; delete what should not count",
                quoted(&self.name)
            ))
        };
        let warnings = [
            warning(rows, "row", |row| row.to_string()),
            warning(columns, "column", column_name),
        ];
        warnings.into_iter().flatten().collect()
    }
}
