//! A document. Its pages are named by index, so that freeing it frees everything.

use bridge::{Folder, Json, Result, Store, ToJson, object, shapes};
use djvukit::{Cache, PixelFormat, Query, Report, Size};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::view::{Mapping, Picture, View};

#[wasm_bindgen]
pub struct Document(djvukit::Document, Cache);

#[wasm_bindgen]
impl Document {
    #[wasm_bindgen(constructor)]
    pub fn new(file: Store, folder: Folder, cache_bytes: f64, limits: &[f64]) -> Result<Self> {
        let cache = Cache::new(cache_bytes as usize);
        Ok(Self(bridge::open(file, folder, &cache, limits)?, cache))
    }

    /// Drops the decoded layers, and with them the errors that stand in for some.
    #[wasm_bindgen(js_name = clearCache)]
    pub fn clear_cache(&self) {
        self.1.clear();
    }

    pub fn files(&self) -> String {
        self.0.files().stringify()
    }

    pub fn describe(&self) -> String {
        self.0.stringify()
    }

    #[wasm_bindgen(js_name = pageId)]
    pub fn page_id(&self, index: usize) -> Option<String> {
        self.0.page_id(index)
    }

    #[wasm_bindgen(js_name = pageLabel)]
    pub fn page_label(&self, index: usize) -> Option<String> {
        self.0.page_label(index)
    }

    #[wasm_bindgen(js_name = resolveLink)]
    pub fn resolve_link(&self, target: &str, from_page: Option<usize>) -> Option<usize> {
        self.0.resolve_link(target, from_page)
    }

    pub fn metadata(&self) -> Result<String> {
        let metadata = self.0.metadata()?;
        let fields: Vec<(&str, &dyn ToJson)> = metadata.iter().map(|(key, value)| (&**key, value as _)).collect();
        Ok(Json::object(&fields).0)
    }

    pub fn outline(&self) -> Result<String> {
        let outline = self.0.outline()?;
        let bookmarks = shapes::bookmarks(&outline.bookmarks, &self.0);
        Ok(object! { "bookmarks": bookmarks, "warnings": outline.warnings() }.0)
    }

    pub fn page(&self, index: usize) -> Result<String> {
        Ok(self.0.page(index)?.stringify())
    }

    pub fn text(&self, index: usize) -> Result<String> {
        Ok(self.0.page(index)?.text()?.stringify())
    }

    pub fn annotations(&self, index: usize) -> Result<String> {
        let page = self.0.page(index)?;
        let annotations = page.annotations()?;
        let areas: Vec<_> = annotations.areas.iter().map(|area| shapes::area(area, &page)).collect();
        Ok(object! { "areas": areas, "warnings": annotations.warnings() }.0)
    }

    /// The flags say whether accents, letter case and whole words must match.
    pub fn search(&self, index: usize, phrase: &str, accents: bool, case: bool, words: bool) -> Result<String> {
        let query = Query::new(phrase).ignore_accents(!accents).match_case(case).whole_words(words);
        Ok(self.0.page(index)?.search(&query)?.stringify())
    }

    pub fn mapping(&self, index: usize, view: View) -> Result<Mapping> {
        Ok(Mapping(self.0.page(index)?.mapping(&view.0)?))
    }

    pub fn render(&self, index: usize, view: View) -> Result<Picture> {
        let rendered = self.0.page(index)?.render(&view.0)?;
        Ok(Picture { report: rendered.report().clone(), image: rendered.into_image() })
    }

    pub fn thumbnail(&self, index: usize, width: u32, height: u32) -> Result<Picture> {
        let image = self.0.page(index)?.thumbnail(Size::new(width, height))?;
        Ok(Picture { image: image.to_format(PixelFormat::Rgba), report: Report::default() })
    }
}
