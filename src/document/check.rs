//! Decoding everything, to list what is wrong.

use std::collections::HashSet;

use super::{Document, Page, View};
use crate::cancel::CancelToken;
use crate::compose::Layer;
use crate::error::{ErrorKind, Result, Warning, tolerate};
use crate::format::directory::ComponentKind;
use crate::job::Job;

impl Page {
    /// Decodes every layer, the text, the annotations and the thumbnail, and lists each problem.
    /// It fails only where the data cannot be read.
    pub fn check(&self) -> Result<Vec<Warning>> {
        self.check_until(None)
    }

    fn check_until(&self, cancel: Option<&CancelToken>) -> Result<Vec<Warning>> {
        let mut problems = listed(self.with_layers(|layers| layers.listed()?.check(cancel)))?;
        problems.extend(listed(self.check_content())?);
        problems.extend(listed(self.stored_thumbnail().map(|_| Vec::new()))?);
        Ok(distinct(problems.into_iter().map(|problem| problem.on_page(self.index()))))
    }
}

impl Document {
    /// Lists the problems of all that belongs to no one page: the directory, the outline and the
    /// shared components. [`Page::check`] has the rest.
    pub fn check(&self) -> Result<Vec<Warning>> {
        let mut problems = self.warnings().to_vec();
        problems.extend(listed(self.check_content())?);
        for (index, entry) in self.directory().entries.iter().enumerate() {
            if entry.kind != ComponentKind::Page {
                problems.extend(listed(self.component(index).map(|component| {
                    let damage = component.form.interruption.clone().map(|error| error.about(entry.id_text()).into());
                    component.form.warnings.iter().cloned().chain(damage).collect()
                }))?);
            }
        }
        Ok(distinct(problems))
    }

    /// Checks these pages side by side, as [`Page::check`] does. A page that cannot be read is one more problem, so
    /// this fails only if a page is past the end, if the source lacks bytes, or if the job is cancelled.
    pub fn check_pages(&self, indices: impl IntoIterator<Item = usize>, job: &Job) -> Result<Vec<Warning>> {
        let mut problems = Vec::new();
        let gather = |found: Result<Vec<Warning>>| {
            match found {
                Err(error) if matches!(error.kind(), ErrorKind::NeedsData | ErrorKind::InvalidInput) => {
                    return Err(error);
                }
                found => problems.extend(found.unwrap_or_else(|error| vec![error.into()])),
            }
            job.check()
        };
        let view = View::native().layer(Layer::Mask);
        self.page_pipeline(indices, &view).job(job).run(|page| page?.check_until(Some(job.token())), gather)?;
        Ok(problems)
    }
}

/// The problems found, or the damage that kept them from being looked for.
fn listed(result: Result<Vec<Warning>>) -> Result<Vec<Warning>> {
    Ok(tolerate(result)?.unwrap_or_else(|error| vec![error.into()]))
}

fn distinct(problems: impl IntoIterator<Item = Warning>) -> Vec<Warning> {
    let mut seen = HashSet::new();
    problems.into_iter().filter(|problem| seen.insert(problem.clone())).collect()
}
