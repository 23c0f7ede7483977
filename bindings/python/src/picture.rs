//! Views, pictures and masks.

use std::sync::Arc;

use djvukit::View;
use djvukit::export::ImageOptions;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{Watch, quick};
use crate::errors::invalid_input;
use crate::output::Output;
use crate::values::{Edges, Given, Sides, WarningFields, edges, named, rect, rotation, sides, size, warning_fields};

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ViewArguments {
    subsample: Option<u32>,
    width: Option<u32>,
    height: Option<u32>,
    fit: Option<Sides>,
    stretch: Option<Sides>,
    dpi: Option<u32>,
    region: Option<Edges>,
    rotate: i32,
    layer: String,
    detail: String,
    format: String,
}

impl ViewArguments {
    pub fn view(&self, py: Python<'_>) -> PyResult<View> {
        let scales = [
            self.subsample.map(View::subsample),
            self.width.map(View::width),
            self.height.map(View::height),
            self.fit.map(size).map(View::fit),
            self.stretch.map(size).map(View::stretch),
            self.dpi.map(View::dpi),
        ];
        let mut scales = scales.into_iter().flatten();
        let (scale, None) = (scales.next(), scales.next()) else {
            return Err(invalid_input(py, "give only one of subsample, width, height, fit, stretch, dpi and scale"));
        };
        Ok(scale
            .unwrap_or_else(View::native)
            .given(self.region.map(rect), View::region)
            .rotate(rotation(py, "rotate", self.rotate)?)
            .layer(named(py, &self.layer)?)
            .detail(named(py, &self.detail)?)
            .format(named(py, &self.format)?))
    }
}

/// It is frozen, so its pixels stay at their address for as long as an array refers to it.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Image(pub Arc<djvukit::Image>);

impl Image {
    pub fn of(image: impl Into<djvukit::Image>) -> Self {
        Self(Arc::new(image.into()))
    }
}

#[pymethods]
impl Image {
    #[new]
    fn new(py: Python<'_>, sides: Sides, format: &str, bytes: &[u8]) -> PyResult<Self> {
        let format = named(py, format)?;
        quick(py, || djvukit::Image::from_bytes(size(sides), format, bytes.into())).map(Self::of)
    }

    fn size(&self) -> Sides {
        sides(self.0.size())
    }

    fn format(&self) -> &'static str {
        self.0.format().name()
    }

    fn address(&self) -> usize {
        self.0.as_bytes().as_ptr().expose_provenance()
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, self.0.as_bytes())
    }

    fn to_format(&self, py: Python<'_>, format: &str) -> PyResult<Self> {
        let format = named(py, format)?;
        quick(py, || Ok(Self::of(self.0.to_format(format))))
    }

    fn write(&self, py: Python<'_>, to: Output, format: &str, quality: Option<u8>, dpi: u32) -> PyResult<()> {
        let (options, image) =
            (ImageOptions::new(named(py, format)?).given(quality, ImageOptions::quality), self.clone());
        to.fill(py, &Watch::new(None), move |out, _| options.write_image(&image.0, dpi, out))
    }
}

#[pyclass(frozen)]
pub struct Mask(pub djvukit::Mask);

#[pymethods]
impl Mask {
    fn to_bitmap(&self, py: Python<'_>) -> PyResult<Image> {
        quick(py, || Ok(Image::of(self.0.to_bitmap())))
    }

    fn shape_count(&self) -> usize {
        self.0.shape_count()
    }

    fn shape(&self, py: Python<'_>, index: usize) -> PyResult<Option<Image>> {
        quick(py, || Ok(self.0.shape(index).map(Image::of)))
    }

    fn placements(&self, py: Python<'_>) -> PyResult<Vec<(usize, Edges)>> {
        quick(py, || Ok(self.0.placements().map(|placement| (placement.shape, edges(placement.bounds))).collect()))
    }

    fn warnings(&self) -> Vec<WarningFields> {
        warning_fields(self.0.warnings())
    }
}
