//! The tree of chunks, for people who look inside files.

use std::collections::HashSet;

use super::Document;
use crate::error::{Result, tolerate};
use crate::format::directory::Entry;
use crate::format::header::Header;
use crate::format::info::Info;
use crate::geometry::Size;
use crate::iff::{Chunk, ChunkId, Form};
use crate::source::name_text;

/// Real forms nest three deep. Deeper ones are listed without their children.
const DEEPEST_FORM: usize = 8;

/// A chunk or a form, with what its header says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChunkInfo {
    /// Such as `INFO` or `FORM:DJVU`. A component that is lost is a bare `FORM`.
    pub id: String,
    /// Where its header starts in its file.
    pub offset: u64,
    /// The length of its payload.
    pub length: u64,
    /// Its header's fields by name, such as `width`, `id` or `page`. Damage is named in `problem`.
    pub fields: Vec<(&'static str, String)>,
    /// The chunks of a form. The files of an indirect document stand under its index.
    pub children: Vec<ChunkInfo>,
}

impl Document {
    /// The tree of all chunks. It reads every component's headers, and decodes no image.
    pub fn structure(&self) -> Result<ChunkInfo> {
        let container = self.container();
        let mut root = container.root_form()?;
        if !container.has_directory() {
            return describe_form(&root, 0);
        }
        // The directory knows the components better than a walk does.
        root.chunks.retain(|chunk| !chunk.form_kind.is_some_and(ChunkId::is_component));
        root.interruption.take_if(|error| error.is_permanent());
        let mut tree = describe_form(&root, 0)?;
        if let Some(directory) = tree.children.first_mut().filter(|chunk| chunk.id.starts_with("DIR")) {
            let kind = if self.directory().is_bundled { "bundled" } else { "indirect" };
            directory.fields.push(("kind", kind.into()));
            directory.fields.push(("components", self.directory().entries.len().to_string()));
            directory.fields.push(("pages", self.page_count().to_string()));
        }
        let mut seen = HashSet::new();
        for (index, entry) in self.directory().entries.iter().enumerate() {
            let is_new = seen.insert(if self.directory().is_bundled { Ok(entry.offset) } else { Err(&entry.id) });
            tree.children.push(self.describe_component(index, entry, is_new)?);
        }
        Ok(tree)
    }

    fn describe_component(&self, index: usize, entry: &Entry, is_new: bool) -> Result<ChunkInfo> {
        let bare = |problem: String| ChunkInfo {
            id: ChunkId::FORM.to_string(),
            offset: entry.offset,
            fields: vec![("problem", problem)],
            ..ChunkInfo::default()
        };
        let mut node = match is_new.then(|| tolerate(self.component(index))).transpose()? {
            Some(Ok(component)) => describe_form(&component.form, 1)?,
            Some(Err(error)) => bare(error.message()),
            None => bare("it repeats an earlier component".into()),
        };
        let page = self.container().pages.binary_search(&index).ok().map(|page| ("page", (page + 1).to_string()));
        let label = entry.label().map(|label| ("label", label.into()));
        node.fields.splice(0..0, [Some(("id", entry.id_text().into())), page, label].into_iter().flatten());
        Ok(node)
    }
}

fn describe_form(form: &Form, depth: usize) -> Result<ChunkInfo> {
    form.require_listed()?;
    let describe = |chunk: &Chunk| {
        if chunk.form_kind.is_some() && depth < DEEPEST_FORM {
            return describe_form(&form.nested(chunk)?, depth + 1);
        }
        let fields = tolerate(header_fields(form, chunk))?.unwrap_or_else(|error| vec![("problem", error.message())]);
        let (offset, length) = (chunk.start(), chunk.length.into());
        Ok(ChunkInfo { id: chunk.id.to_string(), offset, length, fields, children: Vec::new() })
    };
    let problems =
        form.warnings.iter().map(ToString::to_string).chain(form.interruption.iter().map(ToString::to_string));
    Ok(ChunkInfo {
        id: format!("FORM:{}", form.kind),
        offset: form.range.start,
        length: (form.range.end - form.range.start).saturating_sub(8),
        fields: problems.take(1).map(|problem| ("problem", problem)).collect(),
        children: form.chunks.iter().map(describe).collect::<Result<_>>()?,
    })
}

fn header_fields(form: &Form, chunk: &Chunk) -> Result<Vec<(&'static str, String)>> {
    let sides = |size: Size| [("width", size.width.to_string()), ("height", size.height.to_string())];
    Ok(match Header::read(chunk.id, chunk.length.into(), || chunk.head(&form.input, Header::MOST_BYTES))? {
        Header::Info(Info { size, version, dpi, gamma, rotation }) => {
            let mut fields = sides(size).to_vec();
            fields.extend([("version", version.to_string()), ("dpi", dpi.to_string())]);
            fields.push(("gamma", format!("{}.{}", gamma / 10, gamma % 10)));
            fields.push(("rotation", rotation.degrees().to_string()));
            fields
        }
        Header::Include(id) => vec![("id", name_text(&id).into())],
        Header::Palette { colors, .. } => vec![("colors", colors.to_string())],
        Header::Wavelet { serial, slices, picture } => {
            let mut fields = vec![("part", (u32::from(serial) + 1).to_string()), ("slices", slices.to_string())];
            if let Some(picture) = picture {
                fields.extend(sides(picture.size));
                fields.push(("version", format!("{}.{}", picture.version.0, picture.version.1)));
                fields.push(("channels", if picture.is_color { "color" } else { "gray" }.into()));
            }
            fields
        }
        Header::None => Vec::new(),
    })
}
