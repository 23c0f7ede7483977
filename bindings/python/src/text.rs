//! A page's text.

use std::collections::BTreeMap;

use djvukit::{TextBuilder, Zone, ZoneKind, import};
use pyo3::prelude::*;

use crate::call::quick;
use crate::values::{Edges, Sides, WarningFields, edges, named, rect, sides, size, warning_fields};

type ZoneFields<'a> = (&'static str, &'a str, Edges);
/// Kind, bounds, the start and the end of its bytes, and the number of its children.
type ZoneParts = (String, Edges, usize, usize, usize);

fn fields(zone: Zone<'_>) -> ZoneFields<'_> {
    (zone.kind().name(), zone.text(), edges(zone.bounds()))
}

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct PageText(pub djvukit::PageText);

#[pymethods]
impl PageText {
    #[new]
    fn new(py: Python<'_>, page_size: Sides, lines: Vec<Vec<(String, Edges)>>) -> PyResult<Self> {
        quick(py, || {
            let mut builder = TextBuilder::new(size(page_size));
            for words in lines {
                builder.begin(ZoneKind::Line, None);
                for (text, bounds) in words {
                    builder.push(ZoneKind::Word, rect(bounds), &text);
                }
            }
            Ok(Self(builder.finish()))
        })
    }

    #[staticmethod]
    fn from_parts(py: Python<'_>, page_size: Sides, text: String, zones: Vec<ZoneParts>) -> PyResult<Self> {
        let zone = |(kind, bounds, start, end, children): ZoneParts| {
            Ok((named(py, &kind)?, rect(bounds), start..end, children))
        };
        let zones = zones.into_iter().map(zone).collect::<PyResult<Vec<_>>>()?;
        quick(py, || djvukit::PageText::from_parts(size(page_size), text, zones).map(Self))
    }

    fn parts(&self) -> (Sides, &str, Vec<ZoneParts>) {
        let zone = |it: Zone<'_>| {
            (it.kind().name().into(), edges(it.bounds()), it.range().start, it.range().end, it.children().count())
        };
        (sides(self.0.page_size()), self.0.as_str(), self.0.zones().map(zone).collect())
    }

    fn plain(&self, py: Python<'_>, join_hyphens: bool) -> PyResult<String> {
        quick(py, || Ok(if join_hyphens { self.0.plain_joined() } else { self.0.plain() }))
    }

    fn lines(&self, py: Python<'_>) -> PyResult<Vec<(String, Edges)>> {
        quick(py, || Ok(self.0.lines().into_iter().map(|(text, bounds)| (text, edges(bounds))).collect()))
    }

    fn text_in(&self, py: Python<'_>, area: Edges) -> PyResult<String> {
        quick(py, || Ok(self.0.text_in(rect(area))))
    }

    fn words(&self, py: Python<'_>) -> PyResult<Vec<ZoneFields<'_>>> {
        quick(py, || Ok(self.0.words().map(fields).collect()))
    }

    fn zones(&self, py: Python<'_>) -> PyResult<Vec<ZoneFields<'_>>> {
        quick(py, || Ok(self.0.zones().map(fields).collect()))
    }

    fn warnings(&self) -> Vec<WarningFields> {
        warning_fields(self.0.warnings())
    }
}

#[pyfunction]
pub fn import_metadata(py: Python<'_>, file: &[u8]) -> PyResult<BTreeMap<String, String>> {
    quick(py, || import::metadata(file))
}
