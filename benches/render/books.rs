//! Whole processes that open a book and draw every page. Ours writes netpbm to the null device.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::common::{DJVUKIT, Scratch, geometric_mean, print_header, print_row, runs, seconds, stem};
use crate::{Book, Scale};

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

impl Cost {
    fn cell(self) -> String {
        format!("{:.3} s, {:.0} MB", self.seconds, self.megabytes)
    }
}

/// One thread against each driver.
pub fn race(books: &[Book], drivers: &[PathBuf]) {
    let names: Vec<_> = drivers.iter().map(|driver| stem(driver)).collect();
    let rivals = names.iter().flat_map(|name| [name, "Speed-up"]);
    print_header(&["Book", "djvukit"].into_iter().chain(rivals).collect::<Vec<_>>());
    let mut gains = vec![Vec::new(); drivers.len()];
    for (book, scale) in books.iter().flat_map(|book| Scale::ALL.map(|scale| (book, scale))) {
        let theirs = drivers.iter().map(|driver| vec![driver.into(), scale.name().into(), book.path.clone().into()]);
        let costs = best_costs(&[ours(book, scale, 1)].into_iter().chain(theirs).collect::<Vec<_>>());
        let ours = costs[0].expect("djvukit draws the book");
        let mut cells = vec![book.title(scale), ours.cell()];
        for (cost, gains) in costs[1..].iter().zip(&mut gains) {
            let gain = cost.map(|cost| cost.seconds / ours.seconds);
            cells.push(cost.map_or("fails".into(), Cost::cell));
            cells.push(gain.map_or(String::new(), |gain| format!("{gain:.2}x")));
            gains.extend(gain);
        }
        print_row(&cells);
    }
    let means = gains.iter().flat_map(|gains| [String::new(), format!("{:.2}x", geometric_mean(gains))]);
    print_row(&["Geometric mean".into(), String::new()].into_iter().chain(means).collect::<Vec<_>>());
}

/// Two threads against one.
pub fn threads(books: &[Book]) {
    print_header(&["Book", "One thread", "Two threads", "Speed-up"]);
    for book in books {
        let costs = best_costs(&[1, 2].map(|threads| ours(book, Scale::Full, threads)));
        let [one, two] = [0, 1].map(|index| costs[index].expect("djvukit draws the book"));
        print_row(&[book.title(Scale::Full), one.cell(), two.cell(), format!("{:.2}x", one.seconds / two.seconds)]);
    }
}

fn ours(book: &Book, scale: Scale, threads: usize) -> Vec<OsString> {
    let (format, threads) = (if book.is_bitonal { "pgm" } else { "ppm" }, threads.to_string());
    let words = [DJVUKIT, "render", "--quiet", scale.flag(), "--format", format, "--threads", &threads, "-o", "-"];
    words.into_iter().map(OsString::from).chain([book.path.clone().into()]).collect()
}

/// The commands take turns, so that a slow spell of the machine hits them alike.
fn best_costs(commands: &[Vec<OsString>]) -> Vec<Option<Cost>> {
    let scratch = Scratch::new();
    let round = || commands.iter().map(|command| measure(command, &scratch.join("peak"))).collect::<Vec<_>>();
    let rounds: Vec<_> = (0..runs()).map(|_| round()).collect();
    let best =
        |index: usize| rounds.iter().filter_map(|round| round[index]).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    (0..commands.len()).map(best).collect()
}

fn measure(command: &[OsString], report: &Path) -> Option<Cost> {
    let mut timed = Command::new("time");
    timed.args(["-f", "%M", "-o"]).arg(report).args(command).stdout(Stdio::null()).stderr(Stdio::null());
    let mut succeeded = false;
    let seconds = seconds(|| succeeded = timed.status().expect("GNU time is installed").success());
    let kilobytes = || fs::read_to_string(report).unwrap().trim().parse::<f64>().unwrap();
    succeeded.then(|| Cost { seconds, megabytes: kilobytes() / 1024.0 })
}
