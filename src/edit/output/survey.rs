//! Finding out which pages can be written, and what damage they have.

use std::collections::HashSet;
use std::sync::Arc;

use super::salvage::{self, Salvage, Suspect};
use crate::document::{Component, Includes, Page};
use crate::edit::editor::Editor;
use crate::edit::options::Repair;
use crate::edit::report::Report;
use crate::edit::state::EditedPage;
use crate::error::{Error, ErrorKind, Result, unless_damaged};
use crate::job::Job;
use crate::source::name_text;

impl Editor {
    /// Sets what is done about damage when the result is written.
    pub fn set_repair(&mut self, repair: Repair) {
        self.repair = repair;
    }
}

pub(super) struct Survey<'a> {
    /// The pages of the result.
    pub(super) pages: Vec<SurveyedPage<'a>>,
    /// Whether they are just those of the first input, in its order.
    pub(super) is_first_input_whole: bool,
    pub(super) salvage: Salvage,
    thorough_inputs: HashSet<usize>,
}

pub(super) struct SurveyedPage<'a> {
    pub(super) edited: &'a EditedPage,
    pub(super) component: Arc<Component>,
    /// `None` for a page that we cannot read but may copy, such as an encrypted one.
    pub(super) stored: Option<Page>,
    pub(super) includes_shared: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn of(editor: &'a Editor, job: &Job, report: &mut Report) -> Result<Self> {
        let mut pages = Vec::new();
        for edited in &editor.pages {
            job.check()?;
            let origin = edited.key.origin;
            let page = SurveyedPage::of(editor, edited, report).map_err(|error| error.on_page(origin.page));
            match unless_damaged(page).map_err(|error| editor.blame(origin.input, error))? {
                Ok(page) => pages.push(page),
                Err(error) => report.lose(origin.input, error.about("the page is left out")),
            }
        }
        check_losses(editor.repair, report)?;
        if pages.is_empty() {
            let cause = report.first_loss().map(ToString::to_string).unwrap_or_default();
            return Err(Error::damaged(format!("no page can be read ({cause})")));
        }

        let mut thorough_inputs = report.inputs_with_losses();
        thorough_inputs.extend((0..editor.inputs.len()).filter(|_| editor.repair == Repair::Thorough));
        let suspects = pages.iter().filter(|page| thorough_inputs.contains(&page.edited.key.origin.input));
        let salvage = salvage::inspect(suspects.filter_map(SurveyedPage::as_suspect).collect(), job, report)?;

        let stored_order = pages.iter().map(|page| page.edited.key.origin.page);
        let is_first_input_whole =
            editor.inputs.len() == 1 && stored_order.eq(0..editor.inputs[0].document.page_count());
        Ok(Self { pages, is_first_input_whole, salvage, thorough_inputs })
    }

    pub(super) fn is_thorough(&self, input: usize) -> bool {
        self.thorough_inputs.contains(&input)
    }
}

impl<'a> SurveyedPage<'a> {
    fn of(editor: &Editor, edited: &'a EditedPage, report: &mut Report) -> Result<Self> {
        let origin = edited.key.origin;
        let input = &editor.inputs[origin.input];
        let stored = match input.document.page(origin.page) {
            Err(error) if error.kind() == ErrorKind::Unsupported => None,
            page => Some(page?),
        };
        let Includes { parents_first: mut components, problems, .. } = input.includes(origin.page)?;
        let includes_shared = components.iter().any(|component| editor.shared.is(origin.input, component));
        let component = components.swap_remove(0);
        let cut = component.form.interruption.clone().map(|error| error.about("the rest of the page is lost"));
        for loss in problems.into_iter().map(|problem| problem.about("an include is left out")).chain(cut) {
            report.lose(origin.input, loss.on_page(origin.page));
        }
        components.iter().for_each(|include| report_cut(origin.input, include, report));
        Ok(Self { edited, component, stored, includes_shared })
    }

    fn as_suspect(&self) -> Option<Suspect<'_>> {
        Some(Suspect { edited: self.edited, component: &self.component, stored: self.stored.as_ref()? })
    }
}

/// Reports a component other than a page whose chunks end too soon.
pub(super) fn report_cut(input: usize, component: &Component, report: &mut Report) {
    if let Some(error) = component.form.interruption.clone() {
        report.lose(input, error.about(format_args!("the rest of \"{}\" is lost", name_text(&component.id))));
    }
}

pub(super) fn check_losses(repair: Repair, report: &Report) -> Result<()> {
    match report.first_loss().filter(|_| repair == Repair::Refuse) {
        Some(loss) => Err(Error::damaged(format!("the document is damaged ({loss})"))),
        None => Ok(()),
    }
}
