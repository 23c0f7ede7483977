//! `djvups`.

use std::io::Write;

use djvukit::Job;
use djvulibre::print::Settings;

use crate::arguments::Arguments;
use crate::failure::{Failure, Result, fail};
use crate::files;

pub const USAGE: &str = "\
Converts to PostScript. A file that is left out, or a dash, is a standard stream.

Usage: djvups [OPTION]... [DOCUMENT [OUTPUT]]
  -page=LIST                     these pages, such as 1,3-5 (default: all)
  -format=ps|eps                 -level=1|2|3                  -copies=N
  -mode=color|black|foreground|background                      -zoom=auto|PERCENT
  -orientation=auto|portrait|landscape                         -frame=yes|no  -cropmarks=yes|no
  -color=yes|no, -gray           -colormatch=yes|no            -gamma=GAMMA
  -booklet=no|yes|recto|verso    -bookletmax=PAGES             -bookletalign=POINTS
  -bookletfold=POINTS[+MILLIPOINTS]
  -verbose                       tell the progress";

pub fn run(mut arguments: Arguments) -> Result {
    let (mut options, mut job) = (Vec::new(), Job::new());
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("help", None) => return Err(Failure::Help(1)),
            ("verbose", None) => job = job.on_progress(|progress| eprintln!("djvups: {} pages done", progress.done)),
            (name, Some(value)) => options.push(format!("-{name}={value}")),
            (name, None) => options.push(format!("-{name}")),
        }
    }
    let settings = Settings::parse(options).map_err(Failure::Usage)?;
    let [from, to] = arguments.files_or_dashes(0)?;
    let document = files::document(&from)?;
    settings.pages(&document)?;
    let mut out = files::output(&to, &from)?;
    let report = settings.write(&document, &job, &mut out)?;
    out.flush()?;
    report.failures().first().map_or(Ok(()), |error| fail(format!("{error}; the page is blank")))
}
