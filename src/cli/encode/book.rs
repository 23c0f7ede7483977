//! The flags that make a book of the pages: text, labels, outline and metadata.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::cli::frame::{About, Context, Result, parse_entry};
use crate::edit::Labels;
use crate::encode::{DocumentBuilder, NewPages};
use crate::import;

#[derive(clap::Args)]
#[command(next_help_heading = "The book")]
pub struct BookArgs {
    /// The text of the pages, in any format that `edit --text` reads
    #[arg(long, value_name = "FILE", num_args = 1..)]
    text: Vec<PathBuf>,

    /// Label the pages, as in Cover,i-xii,1- or 13=1-
    #[arg(long, value_name = "RANGES")]
    labels: Option<Labels>,

    /// The outline, from JSON, s-expressions or indented text
    #[arg(long, value_name = "FILE")]
    outline: Option<PathBuf>,

    /// The metadata, from JSON or lines of KEY=VALUE
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,

    /// One entry of the metadata
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_entry)]
    meta: Vec<(String, String)>,
}

impl BookArgs {
    pub fn annotate(&self, pages: &mut NewPages, context: &Context) -> Result {
        if let Some(labels) = &self.labels {
            pages.set_labels(labels)?;
        }
        let mut texts = Vec::new();
        for file in &self.text {
            texts.extend(import::text(&context.read(file)?).about(file)?);
        }
        self.text.first().map_or(Ok(()), |file| pages.set_text(texts).about(file))
    }

    pub fn describe(&self, builder: &mut DocumentBuilder, context: &Context) -> Result {
        if let Some(file) = &self.outline {
            import::outline(&context.read(file)?).and_then(|outline| builder.set_outline(&outline)).about(file)?;
        }
        let mut metadata = match &self.metadata {
            Some(file) => import::metadata(&context.read(file)?).about(file)?,
            None => BTreeMap::new(),
        };
        metadata.extend(self.meta.iter().cloned());
        Ok(builder.set_metadata(metadata.into_iter().filter(|(_, value)| !value.is_empty()))?)
    }
}
