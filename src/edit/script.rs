//! Annotations as a list of expressions, of which one can change while the others keep their words.

use super::links::{Destination, Fate, Names};
use crate::codec::bzz;
use crate::document::{Document, annotation_payloads};
use crate::error::{Error, Result, Warning};
use crate::format::annotation::{Annotations, chunk_reader};
use crate::format::code_page::{CodePage, Sample};
use crate::format::sexpr::{Cause, Dialect, Node, Reader, Value};
use crate::geometry::{Rotation, Size};
use crate::iff::{self, Chunk, ChunkId};
use crate::limits::Budget;

/// The annotations of one component.
#[derive(Clone, Default)]
pub(super) struct Script {
    expressions: Vec<ScriptLine>,
    /// What could not be read, and is lost if the script is written.
    pub(super) faults: Vec<Warning>,
    /// Whether that includes a whole chunk.
    pub(super) lacks_chunk: bool,
    /// A limit that kept a sound expression from being read. Such a script must not be written.
    refusal: Option<Error>,
    /// Of the strings that are not UTF-8, if there are any.
    code_page: Option<CodePage>,
}

#[derive(Clone)]
struct ScriptLine {
    text: String,
    /// Of a map area: its target, and what that means.
    link: Option<(String, Destination)>,
}

/// Where a script's links are resolved.
#[derive(Clone, Copy)]
pub(super) struct LinkScope<'a> {
    pub(super) names: &'a Names,
    pub(super) page: Option<usize>,
}

pub(super) fn is_annotation(chunk: &Chunk) -> bool {
    matches!(chunk.id, ChunkId::ANTA | ChunkId::ANTZ) || chunk.form_kind == Some(ChunkId::ANNO)
}

impl Script {
    /// The form's own annotations, without those that it includes.
    pub(super) fn read(form: &iff::Form, place: LinkScope<'_>, document: &Document) -> Result<Self> {
        let (mut script, mut budget) = (Self::default(), Budget::for_content(document.limits()));
        let mut sample = Sample::default();
        for (id, payload) in annotation_payloads(form, &mut budget)? {
            match payload {
                Ok(data) => script.read_chunk(id, &data, place, &mut budget, &mut sample)?,
                Err(error) => {
                    script.faults.push(error.about("annotations are lost").into());
                    script.lacks_chunk = true;
                }
            }
        }
        script.code_page = (!sample.is_empty()).then(|| document.code_page_of(sample)).transpose()?;
        Ok(script)
    }

    /// The script for a page that is displayed so high.
    pub(super) fn of(annotations: &Annotations, height: u32, place: LinkScope<'_>) -> Result<Self> {
        let text = annotations.to_bytes(height)?.unwrap_or_default();
        Ok(Self { expressions: nodes(&text).map(|node| ScriptLine::of(node, place)).collect(), ..Self::default() })
    }

    fn read_chunk(
        &mut self,
        id: ChunkId,
        data: &[u8],
        place: LinkScope<'_>,
        budget: &mut Budget,
        sample: &mut Sample,
    ) -> Result<()> {
        for item in chunk_reader(data, budget)? {
            match item.map_err(|fault| fault.cause) {
                Ok(node) => {
                    sample.extend(&node.sample());
                    self.expressions.push(ScriptLine::of(node, place));
                }
                Err(Cause::StrayParenthesis) => {}
                Err(Cause::TooDeep(depth)) => {
                    self.refusal = Some(Error::limit("the nesting of an annotation", "annotation_depth", depth));
                }
                Err(cause) => {
                    let fault = Warning::new(format!("an annotation is lost: {cause}")).in_chunk(id);
                    self.faults.extend((!self.faults.contains(&fault)).then_some(fault));
                }
            }
        }
        Ok(())
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.expressions.extend(other.expressions);
        self.faults.extend(other.faults);
        self.lacks_chunk |= other.lacks_chunk;
        self.refusal = self.refusal.take().or(other.refusal);
        self.code_page = self.code_page.or(other.code_page);
    }

    pub(super) fn has_areas(&self) -> bool {
        self.expressions.iter().any(|expression| expression.link.is_some())
    }

    /// Only the map areas, or only the rest.
    pub(super) fn filtered(mut self, areas: bool) -> Self {
        self.expressions.retain(|expression| expression.link.is_some() == areas);
        self
    }

    /// Whether its first links mean what those of `start` do.
    pub(super) fn links_begin_like(&self, start: &Self) -> bool {
        let mut own = self.destinations();
        start.destinations().all(|destination| own.next().is_some_and(|mine| mine.is_like(destination)))
    }

    fn destinations(&self) -> impl Iterator<Item = Destination> {
        self.expressions.iter().filter_map(|expression| Some(expression.link.as_ref()?.1))
    }

    pub(super) fn to_annotations(&self, height: u32) -> Annotations {
        let mut annotations = Annotations::default();
        nodes(self.text().as_bytes())
            .for_each(|node| annotations.add_in(&node, height, self.code_page.unwrap_or_default()));
        annotations
    }

    /// One expression a line.
    pub(super) fn text(&self) -> String {
        self.expressions.iter().flat_map(|expression| [&expression.text, "\n"]).collect()
    }

    /// The payload of an ANTz chunk; empty if there is nothing to say.
    pub(super) fn to_payload(&self) -> Result<Vec<u8>> {
        self.refusal.clone().map_or(Ok(()), Err)?;
        Ok(if self.expressions.is_empty() { Vec::new() } else { bzz::encode(self.text().as_bytes()) })
    }

    /// Moves the areas along with a page that was displayed at `size`.
    pub(super) fn rotate(&mut self, turn: Rotation, size: Size) -> Result<()> {
        const SHAPE: usize = 3;
        for expression in self.expressions.iter_mut().filter(|expression| expression.link.is_some()) {
            let mut alone = Annotations::default();
            nodes(expression.text.as_bytes()).for_each(|node| alone.add(&node, size.height));
            let turned = alone.rotated(turn, size).to_bytes(size.rotated(turn).height)?.unwrap_or_default();
            let shape = nodes(&turned).find_map(|node| node.list()?.get(SHAPE).cloned());
            let text = expression.text.clone();
            if let (Some(mut area), Some(shape)) = (nodes(text.as_bytes()).next(), shape)
                && let Value::List(items) = &mut area.value
                && let Some(old) = items.get_mut(SHAPE)
            {
                *old = shape;
                expression.text = area.to_string();
            }
        }
        Ok(())
    }

    /// Spells each link for the place that the script ends up in. Gives the reasons why some had to end.
    pub(super) fn follow_links(&mut self, place: LinkScope<'_>) -> Vec<String> {
        let mut reasons = Vec::new();
        for ScriptLine { text, link } in &mut self.expressions {
            let Some((target, destination)) = link else { continue };
            *target = match place.names.follow(target, *destination, place.page) {
                Fate::Stays => continue,
                Fate::Becomes(new) => new,
                Fate::Ends(reason) => {
                    reasons.push(reason);
                    String::new()
                }
            };
            let old = std::mem::take(text);
            for mut area in nodes(old.as_bytes()) {
                if let Some(node) = target_of(&mut area) {
                    node.value = Value::String(target.as_bytes().into());
                }
                *text = area.to_string();
            }
        }
        reasons
    }

    pub(super) fn dead_targets<'a>(&'a self, names: &'a Names) -> impl Iterator<Item = &'a str> {
        let links = self.expressions.iter().filter_map(|expression| expression.link.as_ref());
        links.filter(|(target, meaning)| names.is_dead(target, *meaning)).map(|link| &*link.0)
    }

    /// Gives it the metadata and the XMP of `wanted`. Entries that are right already stay as they are.
    pub(super) fn describe(&mut self, wanted: &Annotations) -> Result<()> {
        let present = self.to_annotations(0);
        let is_right = |key: &str| present.metadata.get(key) == wanted.metadata.get(key);
        let mut added = Annotations { metadata: wanted.metadata.clone(), ..Annotations::default() };
        added.metadata.retain(|key, _| !is_right(key));
        let replaces_xmp = present.xmp != wanted.xmp;
        added.xmp = wanted.xmp.clone().filter(|_| replaces_xmp);
        let (old_text, added_text) = (self.text(), added.to_bytes(0)?.unwrap_or_default());

        let is_stale = |entry: &&Node<'_>| entry.form().is_some_and(|(key, _)| !is_right(key));
        let old_forms: Vec<Node<'_>> = nodes(old_text.as_bytes()).collect();
        let new_forms: Vec<Node<'_>> = nodes(&added_text).collect();
        let kept = arguments_of("metadata", &old_forms).filter(|entry| !is_stale(entry));
        let entries: String = kept.chain(arguments_of("metadata", &new_forms)).map(|it| format!(" {it}")).collect();

        self.expressions.retain(|it| !(it.is_form("metadata") || replaces_xmp && it.is_form("xmp")));
        let metadata = (!entries.is_empty()).then(|| format!("(metadata{entries})"));
        let xmp = arguments_of("xmp", &new_forms).map(|packet| format!("(xmp {packet})"));
        self.expressions.extend(metadata.into_iter().chain(xmp).map(|text| ScriptLine { text, link: None }));
        Ok(())
    }

    /// Whether it has no effect on how a page is shown.
    pub(super) fn only_describes(&self) -> bool {
        self.expressions.iter().all(ScriptLine::describes)
    }

    /// Its metadata and XMP alone.
    pub(super) fn description(self) -> Self {
        let expressions = self.expressions.into_iter().filter(ScriptLine::describes).collect();
        Self { expressions, code_page: self.code_page, ..Self::default() }
    }
}

impl ScriptLine {
    fn of(mut node: Node<'_>, place: LinkScope<'_>) -> Self {
        let target = target_of(&mut node).and_then(|target| target.address());
        let link = target.map(|target| (place.names.destination(&target, place.page), target));
        Self { text: node.to_string(), link: link.map(|(destination, target)| (target, destination)) }
    }

    fn describes(&self) -> bool {
        self.is_form("metadata") || self.is_form("xmp")
    }

    fn is_form(&self, name: &str) -> bool {
        self.text.strip_prefix('(').and_then(|rest| rest.split([' ', ')']).next()) == Some(name)
    }
}

/// Parses text that was written here, and so is well formed and no deeper than what it was read from.
fn nodes(text: &[u8]) -> impl Iterator<Item = Node<'_>> {
    Reader::new(text, Dialect::New, usize::MAX).flatten()
}

fn arguments_of<'a>(name: &'a str, forms: &'a [Node<'a>]) -> impl Iterator<Item = &'a Node<'a>> {
    forms.iter().filter_map(Node::form).filter(move |form| form.0 == name).flat_map(|form| form.1)
}

/// The string that a map area leads to. The rest of the area need not make sense to us.
fn target_of<'n, 'a>(node: &'n mut Node<'a>) -> Option<&'n mut Node<'a>> {
    let link = first_argument(node, "maparea")?;
    if link.list().is_some() { first_argument(link, "url") } else { Some(link) }
}

fn first_argument<'n, 'a>(node: &'n mut Node<'a>, name: &str) -> Option<&'n mut Node<'a>> {
    match &mut node.value {
        Value::List(items) if items.first()?.symbol() == Some(name) => items.get_mut(1),
        _ => None,
    }
}
