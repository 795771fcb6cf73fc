//! `surefoot convert`

use std::path::{Component, Path, PathBuf};

use surefoot::{Input, Model};

use super::failure::Failure;
use super::output::{add_files, note, print_as_is, write_file};
use super::reading::{ReadFlags, file_stem_for, warn};

#[derive(clap::Args)]
pub struct Arguments {
    /// A model in any format, or a compiled file
    model: PathBuf,
    /// A file, or a folder for all the products of a shop export [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    #[command(flatten)]
    reading: ReadFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (path, reading) = (&arguments.model, &arguments.reading);
    let Some(output) = &arguments.output else {
        let model = reading.input(path)?.into_model();
        if model.pictures().next().is_some() {
            note("note: the model names pictures; with -o they are written beside it");
        }
        return print_as_is(model.to_yaml().trim_end());
    };
    let is_folder = output.is_dir() || output.to_string_lossy().ends_with(std::path::is_separator);
    if output.extension().is_some() && !is_folder {
        if output
            .canonicalize()
            .is_ok_and(|output| path.canonicalize().is_ok_and(|path| path == output))
        {
            return Err(Failure::bad_input(format!(
                "{} is the model itself; choose another -o",
                output.display()
            )));
        }
        write(&reading.input(path)?.into_model(), output)?;
        note(format!("Wrote {}", output.display()));
        return Ok(());
    }
    let contents = Input::all_from_file(path, &reading.settings()).map_err(Failure::of_reading)?;
    warn(path, &contents.warnings);
    let mut files = Vec::new();
    for (product, input) in contents.inputs {
        let (stem, model) = (
            product
                .as_deref()
                .map_or_else(|| reading.id(path), file_stem_for),
            input.into_model(),
        );
        warn(path, model.warnings());
        files.extend(pictures(&model, output)?);
        files.push((output.join(stem + ".yaml"), model.to_yaml().into_bytes()));
    }
    add_files(&files)?;
    note(format!(
        "Wrote {} to {}",
        if files.len() == 1 {
            "1 file".to_owned()
        } else {
            format!("{} files", files.len())
        },
        output.display()
    ));
    Ok(())
}

fn write(model: &Model, file: &Path) -> Result<(), Failure> {
    add_files(&pictures(model, file.parent().unwrap_or(Path::new("")))?)?;
    write_file(file, model.to_yaml().as_bytes())
}

/// A compiled file may name any path, and none may lead out of the folder.
fn pictures(model: &Model, folder: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>, Failure> {
    let place = |(name, bytes): (String, _)| match Path::new(&name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    {
        true => Ok((folder.join(name), bytes)),
        false => Err(Failure::bad_input(format!(
            "the picture {name} is not named by a plain path below the model's folder"
        ))),
    };
    model.pictures().map(place).collect()
}
