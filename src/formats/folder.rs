//! Where the files that a model names come from.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Error, Read, Result};
use std::path::{Component, Path};
use std::sync::Mutex;

use super::limits::MAX_FILE_BYTES;
use crate::base;

/// Contents by path, with `/` between the names.
pub(super) type Files = BTreeMap<String, Vec<u8>>;

pub(super) enum Folder<'a> {
    /// The model came from memory, and may not read any file.
    None,
    /// It also keeps what it has read.
    Disk(&'a Path, Mutex<Files>),
    /// Files that were uploaded with the model. The disk is never touched. It notes which it has read.
    Upload(&'a Files, Mutex<BTreeSet<String>>),
}

/// `None` for a path that leaves its folder.
pub(super) fn normalised(path: &Path) -> Option<String> {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_str()?),
            Component::CurDir => {}
            Component::ParentDir => drop(names.pop()?),
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(names.join("/"))
}

impl<'a> Folder<'a> {
    pub fn beside(model: &'a Path) -> Self {
        Self::Disk(model.parent().unwrap_or(Path::new("")), Mutex::default())
    }

    pub fn of_upload(files: &'a Files) -> Self {
        Self::Upload(files, Mutex::default())
    }

    pub fn read(&self, path: &Path, limit: u64) -> Result<Vec<u8>> {
        match self {
            Self::None => Err(Error::other("the model has no folder")),
            Self::Disk(folder, seen) => {
                let bytes = read_inside(folder, path, limit)?;
                if let (Some(name), Ok(mut seen)) = (normalised(path), seen.lock()) {
                    seen.insert(name, bytes.clone());
                }
                Ok(bytes)
            }
            Self::Upload(files, seen) => {
                // A browser sends files without their folders.
                let find = |name: String| {
                    let bare = name.rsplit('/').next()?;
                    files.get_key_value(&name).or(files.get_key_value(bare))
                };
                let missing = || Error::other("it is not among the uploaded files");
                let (name, bytes) = normalised(path).and_then(find).ok_or_else(missing)?;
                if let Ok(mut seen) = seen.lock() {
                    seen.insert(name.clone());
                }
                match bytes.len() as u64 > limit {
                    true => Err(too_large(limit)),
                    false => Ok(bytes.clone()),
                }
            }
        }
    }

    pub fn into_files_read(self) -> Files {
        match self {
            Self::Disk(_, seen) => seen.into_inner().unwrap_or_default(),
            Self::Upload(files, seen) => {
                let names = seen.into_inner().unwrap_or_default().into_iter();
                names
                    .map(|name| (name.clone(), files[&name].clone()))
                    .collect()
            }
            Self::None => Files::new(),
        }
    }
}

/// Links are resolved first, so that none leads out of the folder.
fn read_inside(folder: &Path, path: &Path, limit: u64) -> Result<Vec<u8>> {
    let folder = Path::new(".").join(folder).canonicalize()?;
    let file = folder.join(path).canonicalize()?;
    if !file.starts_with(&folder) || !file.is_file() {
        return Err(Error::other("it is not a file in the model's folder"));
    }
    read_at_most(&file, limit)
}

pub(crate) fn read_file(path: &Path) -> std::result::Result<Vec<u8>, base::Error> {
    read_at_most(path, MAX_FILE_BYTES).map_err(base::Error::io("read", path))
}

fn read_at_most(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path)?;
    file.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(too_large(limit));
    }
    Ok(bytes)
}

fn too_large(limit: u64) -> Error {
    Error::other(format!("the file is larger than {} MiB", limit >> 20))
}
