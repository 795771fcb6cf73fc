//! Rows of text cells, from a CSV file or a workbook.
//!
//! While sheets are read, a `Position` holds a row's number and a column counted across all
//! sheets. [`locate()`] turns that into words such as `cell C7`, and into a place in the text.

mod amount;
#[cfg(feature = "formats")]
mod damaged;
mod delimited;
mod doubts;
mod grid;
mod locate;
#[cfg(feature = "formats")]
mod shapes;
#[cfg(feature = "formats")]
mod workbook;

#[cfg(not(feature = "formats"))]
use super::switched_off::workbook;
pub(super) use amount::{Money, sign_in};
#[cfg(feature = "formats")]
pub(super) use damaged::{Damage, read as read_export};
pub(super) use delimited::{read as read_delimited, starts_of};
pub(super) use grid::{Entry, EntryType, Row, Sheet, as_heading};
pub(super) use locate::{locate, sheet_named};
pub(super) use workbook::{extension_of_workbook, read as read_workbook};
