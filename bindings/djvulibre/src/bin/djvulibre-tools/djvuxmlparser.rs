//! `djvuxmlparser`.

use std::path::{Path, PathBuf};

use djvukit::drop_in::{XmlObject, xml_objects};
use djvukit::edit::Editor;
use djvukit::{Annotations, AreaShape, Document, Page, Rotation};

use crate::arguments::{Arguments, number};
use crate::book::{Book, Original};
use crate::failure::{About, Result};
use crate::files::{self, path_of};
use crate::pictures::RESOLUTIONS;

pub const USAGE: &str = "\
Puts the text layers, links and settings of a DjVuXML file into the documents that it names.

Usage: djvuxmlparser [-o DOCUMENT] FILE...
  -o DOCUMENT   change this one instead";

pub fn run(mut arguments: Arguments) -> Result {
    let mut target = None;
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("o", None) => target = Some(PathBuf::from(arguments.value(&flag)?)),
            _ => return flag.unknown(),
        }
    }
    for path in arguments.files(1..=usize::MAX)? {
        let objects = xml_objects(&files::read(&path)?).about_file(&path)?;
        let document_of = |object: &XmlObject| target.clone().unwrap_or_else(|| locate(&object.data, &path));
        for group in objects.chunk_by(|a, b| document_of(a) == document_of(b)) {
            change(&document_of(&group[0]), group).about_file(&path)?;
        }
    }
    Ok(())
}

/// The file that a `file:` URL means, or a path relative to the XML file.
fn locate(data: &str, xml: &Path) -> PathBuf {
    let url = ["file://localhost", "file://", "file:"].into_iter().find_map(|scheme| data.strip_prefix(scheme));
    let bytes = Vec::from_iter(percent_encoding::percent_decode_str(url.unwrap_or(data)));
    xml.parent().unwrap_or(Path::new("")).join(path_of(&bytes))
}

fn change(path: &Path, objects: &[XmlObject]) -> Result {
    let original = Original::lock(path)?;
    let (document, mut gammas) = (original.document(), Vec::new());
    let mut editor = Editor::new(document)?;
    editor.set_repair(djvukit::edit::Repair::Refuse);
    for object in objects {
        let index = match object.params.get("page") {
            None => 0,
            Some(name) => {
                document.resolve_link(&format!("#{name}"), None).ok_or(format!("there is no page \"{name}\""))?
            }
        };
        change_page(&mut editor, &document.page(index)?, object).about(format_args!("page {}", index + 1))?;
        if let Some(gamma) = object.params.get("gamma") {
            gammas.push((index, (10.0 * number::<f32>(gamma, "GAMMA", 0.3..=5.0)?).round() as u8));
        }
    }
    let mut bytes = Vec::new();
    editor.write(&mut bytes)?;
    let mut book = Book::of(&Document::from_bytes(bytes)?)?;
    let pages = Vec::from_iter(book.pages());
    for (index, gamma) in gammas {
        book.parts[pages[index]].change_info(|info| info.gamma = gamma)?;
    }
    original.replace(&book)
}

fn change_page(editor: &mut Editor, page: &Page, object: &XmlObject) -> Result {
    let index = page.index();
    if let Some(degrees) = object.params.get("rotate") {
        let degrees = number(degrees, "ROTATE", -360..=360)? - editor.page_rotation(index)?.degrees();
        editor.rotate(index, Rotation::from_degrees(degrees).ok_or("ROTATE must be a multiple of 90")?)?;
    }
    if let Some(dpi) = object.params.get("dpi") {
        editor.set_dpi(index, number(dpi, "DPI", RESOLUTIONS)?.into())?;
    }
    let (size, rotation) = (editor.page_size(index)?, editor.page_rotation(index)?);
    if let Some(text) = &object.text {
        editor.set_text(index, &text.fit(size, rotation)?)?;
    }
    if let Some(new) = &object.annotations {
        let turn = Rotation::from_degrees(rotation.degrees() - page.rotation().degrees()).unwrap_or_default();
        editor.set_annotations(
            index,
            &with_the_unsayable(new.fit(size), page.annotations()?.rotated(turn, page.size())),
        )?;
    }
    Ok(())
}

/// Notes, arrows, metadata and unknown forms, which DjVuXML cannot express, stay as they were.
fn with_the_unsayable(mut new: Annotations, old: Annotations) -> Annotations {
    new.areas
        .extend(old.areas.into_iter().filter(|area| matches!(area.shape, AreaShape::Text(_) | AreaShape::Line(..))));
    (new.metadata, new.xmp, new.unknown) = (old.metadata, old.xmp, old.unknown);
    new
}
