//! A model file together with the pictures and submodels that it names.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use super::export_report::LeftOut;
use super::folder::{Files, Folder, normalised, read_file};
use super::import::{import, import_with};
use super::input::Input;
use super::mapping::{Account, Mapping};
use super::origin::ReadSettings;
use super::sheet::extension_of_workbook;
use super::signatures::ZIP_MAGIC;
use crate::base::Error;
use crate::base::text::{listed, quoted};
use crate::compile::Compiled;
use crate::compile::FILE_MAGIC;
use crate::model::{Model, SoldOut};

const MAX_FILES: usize = 5000;
const MAX_UNPACKED_BYTES: u64 = 128 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Bundle {
    pub file_name: String,
    pub content: Vec<u8>,
    /// By path from the model's folder.
    pub attachments: Files,
}

pub(crate) struct Draft {
    /// The handle or SKU, if it comes from a shop export.
    pub product: Option<String>,
    pub model: Model,
    pub bundle: Bundle,
    /// The model's own, unless that is no new word on the stock.
    pub sold_out: Option<Vec<SoldOut>>,
}

/// What to store of an upload. There is at least one draft.
pub(crate) struct Drafts {
    pub drafts: Vec<Draft>,
    /// About the upload as a whole. The first sum up `left_out`, one for each.
    pub warnings: Vec<String>,
    pub left_out: Vec<LeftOut>,
}

impl Bundle {
    /// A model or a compiled file, with just the files that it reads.
    pub fn from_path(path: &Path) -> Result<Self, Error> {
        let (content, folder) = (read_file(path)?, Folder::beside(path));
        if !content.starts_with(FILE_MAGIC.as_bytes()) {
            import(
                &path.display().to_string(),
                &content,
                &folder,
                &ReadSettings::default(),
            )?;
        }
        Ok(Self {
            file_name: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            content,
            attachments: folder.into_files_read(),
        })
    }

    /// Opens any ZIP archives. The model is `main`, or else the only file, or else the only model
    /// that is nearest to the top.
    pub fn from_upload(
        uploads: Vec<(String, Vec<u8>)>,
        main: Option<&str>,
    ) -> Result<Self, String> {
        let mut files = Self::files_in(uploads)?;
        let path = match main {
            Some(main) => main.to_owned(),
            None => find_model(&files)?,
        };
        let missing = || format!("{} is not among the uploaded files", quoted(&path));
        let content = files.remove(&path).ok_or_else(missing)?;
        let (folder, file_name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let inside = |(path, bytes): (String, _)| Some((path.strip_prefix(folder)?.into(), bytes));
        Ok(Self {
            file_name: file_name.to_owned(),
            content,
            attachments: files.into_iter().filter_map(inside).collect(),
        })
    }

    pub fn files_in(uploads: Vec<(String, Vec<u8>)>) -> Result<Files, String> {
        let (mut files, mut room) = (Files::new(), MAX_UNPACKED_BYTES);
        for (name, bytes) in uploads {
            match Self::is_archive(&bytes) {
                true => unzip(&bytes, &mut files, &mut room),
                false => add(&mut files, &name, bytes),
            }
            .map_err(|reason| format!("cannot use {}: {reason}", quoted(&name)))?;
        }
        Ok(files)
    }

    /// The model file itself if it stands alone, and otherwise a ZIP archive.
    pub fn pack(&self) -> Vec<u8> {
        match self.attachments.is_empty() {
            true => self.content.clone(),
            false => self.archive(),
        }
    }

    pub fn archive(&self) -> Vec<u8> {
        let attachments = self
            .attachments
            .iter()
            .filter(|file| *file.0 != self.file_name);
        let write = || {
            let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
            for (path, bytes) in [(&self.file_name, &self.content)]
                .into_iter()
                .chain(attachments)
            {
                archive.start_file(path, zip::write::SimpleFileOptions::default())?;
                archive.write_all(bytes)?;
            }
            archive.finish()
        };
        write()
            .expect("the names differ, and memory takes any write")
            .into_inner()
    }

    pub fn unpack(file_name: &str, packed: Vec<u8>) -> Result<Self, String> {
        if Self::is_archive(&packed) {
            return Self::from_upload(vec![(file_name.to_owned(), packed)], Some(file_name));
        }
        Ok(Self {
            file_name: file_name.to_owned(),
            content: packed,
            attachments: Files::new(),
        })
    }

    pub fn is_archive(packed: &[u8]) -> bool {
        packed.starts_with(ZIP_MAGIC) && extension_of_workbook(packed).is_none()
    }

    pub fn is_spreadsheet(&self) -> bool {
        Input::has_table_extension(&self.file_name)
    }

    pub fn is_compiled(&self) -> bool {
        self.content.starts_with(FILE_MAGIC.as_bytes())
    }

    pub fn read(&self) -> Result<Input, Error> {
        let (name, content) = (&self.file_name, &self.content);
        Ok(match self.is_compiled() {
            true => Input::Compiled(Compiled::from_bytes(name, content)?.into()),
            false => {
                let settings = &ReadSettings::default();
                let found = import(
                    name,
                    content,
                    &Folder::of_upload(&self.attachments),
                    settings,
                )?;
                Input::Model(found.into_one(name, settings)?.into())
            }
        })
    }

    /// Without the files in `place` that neither the model nor one of its tables names.
    pub fn tidied(mut self, place: &str) -> Result<Self, Error> {
        let folder = Folder::of_upload(&self.attachments);
        import(
            &self.file_name,
            &self.content,
            &folder,
            &ReadSettings::default(),
        )?;
        let named = folder.into_files_read();
        (self.attachments).retain(|path, _| !path.starts_with(place) || named.contains_key(path));
        Ok(self)
    }

    /// The model as YAML, with its pictures.
    pub fn of_model(stem: &str, model: &Model) -> Self {
        let inside = |(path, bytes): (String, _)| Some((normalised(Path::new(&path))?, bytes));
        Self {
            file_name: format!("{stem}.yaml"),
            content: model.to_yaml().into(),
            attachments: model.pictures().filter_map(inside).collect(),
        }
    }

    /// The name of the model's file, without its extension.
    pub fn stem(&self) -> &str {
        self.file_name
            .rsplit_once('.')
            .map_or(&*self.file_name, |name| name.0)
    }

    /// What to store, and how the upload was read.
    pub fn examine(self, settings: &ReadSettings) -> (Result<Drafts, Error>, Account) {
        let mapping = Mapping::of(&settings.columns);
        (self.into_drafts(settings, &mapping), mapping.into_account())
    }

    /// A product of a shop export, and a file that needs settings, become YAML, which reads alike
    /// ever after.
    fn into_drafts(self, settings: &ReadSettings, mapping: &Mapping) -> Result<Drafts, Error> {
        let draft = |product, model: Model, bundle| Draft {
            product,
            sold_out: model.0.sold_out.clone(),
            model,
            bundle,
        };
        if self.is_compiled() {
            mapping.note_format("a compiled file");
            let drafts = vec![draft(None, self.read()?.into_model(), self)];
            return Ok(Drafts {
                drafts,
                warnings: Vec::new(),
                left_out: Vec::new(),
            });
        }
        let folder = Folder::of_upload(&self.attachments);
        let found = import_with(&self.file_name, &self.content, &folder, settings, mapping)?;
        let stem = self.stem().to_owned();
        // Strictness changes no model.
        let plain = ReadSettings {
            strict: settings.strict,
            ..ReadSettings::default()
        };
        let mut original = (*settings == plain).then_some(self);
        let drafts = found.models.into_iter().map(|(product, model)| {
            let model = Model::new(model);
            let bundle = original.take().filter(|_| product.is_none());
            let bundle =
                bundle.unwrap_or_else(|| Self::of_model(product.as_ref().unwrap_or(&stem), &model));
            draft(product, model, bundle)
        });
        Ok(Drafts {
            drafts: drafts.collect(),
            warnings: found.warnings,
            left_out: found
                .export
                .map(|export| export.left_out)
                .unwrap_or_default(),
        })
    }
}

fn add(files: &mut Files, name: &str, bytes: Vec<u8>) -> Result<(), String> {
    let path = normalised(Path::new(&name.replace('\\', "/")))
        .filter(|path| (1..=1024).contains(&path.len()) && !path.contains(char::is_control))
        .ok_or_else(|| format!("{} is not a name inside the upload", quoted(name)))?;
    if files.len() == MAX_FILES {
        return Err(format!("an upload may have {MAX_FILES} files"));
    }
    match files.insert(path, bytes) {
        Some(_) => Err(format!("{} is there twice", quoted(name))),
        None => Ok(()),
    }
}

/// Counts the bytes as they come, since an archive can lie about their number.
fn unzip(bytes: &[u8], files: &mut Files, room: &mut u64) -> Result<(), String> {
    let damaged = |error: zip::result::ZipError| error.to_string();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let name = entry.name().map_err(damaged)?.into_owned();
        let is_litter =
            |part: &str| part == "__MACOSX" || part.starts_with("._") || part == ".DS_Store";
        if !entry.is_file() || name.split('/').any(is_litter) {
            continue;
        }
        let mut content = Vec::new();
        let read = entry.take(*room + 1).read_to_end(&mut content);
        let too_large = || format!("unpacked, it is over {} MiB", MAX_UNPACKED_BYTES >> 20);
        let length = read.map_err(|error| error.to_string())?;
        *room = room.checked_sub(length as u64).ok_or_else(too_large)?;
        add(files, &name, content)?;
    }
    Ok(())
}

fn find_model(files: &Files) -> Result<String, String> {
    let depth = |path: &str| path.matches('/').count();
    let paths = files.keys().map(String::as_str);
    let mut models: Vec<&str> = paths
        .clone()
        .filter(|path| files.len() == 1 || Input::has_model_extension(path))
        .collect();
    // Beside a model, a table is one of its parts.
    if models.is_empty() {
        models.extend(paths.filter(|path| Input::has_table_extension(path)));
    }
    let top = models.iter().map(|path| depth(path)).min();
    models.retain(|path| Some(depth(path)) == top);
    match models[..] {
        [only] => Ok(only.to_owned()),
        [] => Err("the upload holds no model file".to_owned()),
        _ => Err(format!(
            "name the main file; it could be any of {}",
            listed(models)
        )),
    }
}
