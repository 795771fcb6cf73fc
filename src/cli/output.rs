//! What commands write: lines for the terminal, and files.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use surefoot::Model;

use super::failure::{Exit, Failure};

/// Names in a model must not be able to send escape sequences to the terminal.
fn harmless(text: impl Display) -> String {
    let is_unsafe = |character: char| character.is_control() && character != '\n';
    text.to_string().replace(is_unsafe, " ")
}

/// Prints a line of text to standard output.
pub fn print(text: impl Display) -> Result<(), Failure> {
    print_as_is(&harmless(text))
}

/// A reader that has gone, as with `| head`, is no failure.
pub fn print_as_is(line: &str) -> Result<(), Failure> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(Failure::new(
            Exit::BadInput,
            format!("cannot print: {error}"),
        )),
        _ => Ok(()),
    }
}

/// Prints a line to standard error. If that fails there is nowhere left to say so.
pub fn note(text: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(text));
}

/// Writes them all, unless one would replace a file that differs.
pub fn add_files(files: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<(), Failure> {
    let differs = |path, content: &[u8]| std::fs::read(path).is_ok_and(|there| there != content);
    if let Some((path, _)) = files
        .iter()
        .find(|(path, content)| differs(path, content.as_ref()))
    {
        return Err(Failure::bad_input(format!(
            "{} is in the way; name another folder",
            path.display()
        )));
    }
    (files.iter()).try_for_each(|(path, content)| write_file(path, content.as_ref()))
}

/// Makes its folder too.
pub fn write_file(path: &Path, content: &[u8]) -> Result<(), Failure> {
    std::fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))
        .and_then(|()| std::fs::write(path, content))
        .map_err(|error| Failure::bad_input(format!("cannot write {}: {error}", path.display())))
}

pub fn priced(name: &str, amount: i64, model: &Model) -> String {
    match amount {
        0 => name.to_owned(),
        ..0 => format!("{name} ({})", model.format_price(amount)),
        _ => format!("{name} (+{})", model.format_price(amount)),
    }
}

pub fn with_unit(number: &str, unit: Option<&str>) -> String {
    unit.map_or_else(|| number.to_owned(), |unit| format!("{number} {unit}"))
}

/// Such as `300 to 600, 900 mm`.
pub fn offered_ranges(number: surefoot::OptionState) -> String {
    let runs = number.ranges().unwrap_or_default().into_iter();
    let runs = runs.map(|[first, last]| {
        if first == last {
            first
        } else {
            format!("{first} to {last}")
        }
    });
    with_unit(&runs.collect::<Vec<_>>().join(", "), number.unit())
}
