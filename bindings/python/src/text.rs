//! A page's text.

use djvukit::{TextBuilder, Zone, ZoneKind};
use pyo3::prelude::*;

use crate::call::quick;
use crate::values::{Edges, Sides, WarningFields, edges, rect, size, warning_fields};

type ZoneFields<'a> = (&'static str, &'a str, Edges);

fn fields(zone: Zone<'_>) -> ZoneFields<'_> {
    (zone.kind().name(), zone.text(), edges(zone.bounds()))
}

#[pyclass(frozen)]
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

    fn plain(&self, py: Python<'_>) -> PyResult<String> {
        quick(py, || Ok(self.0.plain()))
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
