//! Whole processes that open a book and draw every page.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::common::{DJVUKIT, Scratch, geometric_mean, print_header, print_row, runs, seconds, stem};
use crate::{Book, Scale};

const FORMATS: [&str; 3] = ["png", "tiff", "jpeg"];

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

/// One thread writing netpbm to the null device, against each driver.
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

/// One thread writing a file for each page, against DjVuLibre drawing into memory.
pub fn files(books: &[Book], djvulibre: &Path) {
    print_header(&["Book", "DjVuLibre, into memory", "PNG", "TIFF", "JPEG"]);
    let mut gains = FORMATS.map(|_| Vec::new());
    for (book, scale) in books.iter().flat_map(|book| [Scale::Full, Scale::Fit].map(|scale| (book, scale))) {
        let theirs = vec![djvulibre.into(), scale.name().into(), book.path.clone().into()];
        let costs = best_costs(&[&[theirs][..], &FORMATS.map(|format| to_files(book, scale, 1, format))].concat());
        let seconds = |index: usize| costs[index].expect("the book is drawn").seconds;
        let mut cells = vec![book.title(scale), format!("{:.2} s", seconds(0))];
        for (index, gains) in (1..).zip(&mut gains) {
            gains.push(seconds(0) / seconds(index));
            cells.push(format!("{:.2} s, {:.1}x", seconds(index), seconds(0) / seconds(index)));
        }
        print_row(&cells);
    }
    let means = gains.map(|gains| format!("{:.1}x", geometric_mean(&gains)));
    print_row(&[&["Geometric mean".into(), String::new()][..], &means].concat());
}

/// Two threads against one. The share that does not spread follows from Amdahl's law, and so does the gain on sixteen.
pub fn threads(books: &[Book]) {
    print_header(&["Book", "One netpbm stream", "PNG", "TIFF", "JPEG", "Serial share, PNG", "Allows on sixteen"]);
    for book in books {
        let gain = |command: &dyn Fn(usize) -> Vec<OsString>| {
            let costs = best_costs(&[1, 2].map(command));
            let [one, two] = [0, 1].map(|index| costs[index].expect("djvukit draws the book").seconds);
            one / two
        };
        let mut gains = vec![gain(&|threads| ours(book, Scale::Full, threads))];
        gains.extend(FORMATS.map(|format| gain(&|threads| to_files(book, Scale::Full, threads, format))));
        let serial = (2.0 / gains[1] - 1.0).max(0.0);
        let mut cells = vec![stem(&book.path)];
        cells.extend(gains.iter().map(|gain| format!("{gain:.2}x")));
        cells.extend([format!("{:.0}%", 100.0 * serial), format!("{:.1}x", 16.0 / (1.0 + 15.0 * serial))]);
        print_row(&cells);
    }
}

/// The names are relative to the folder that [`measure`] makes.
fn to_files(book: &Book, scale: Scale, threads: usize, format: &str) -> Vec<OsString> {
    let threads = threads.to_string();
    let words = [DJVUKIT, "render", "--quiet", scale.flag(), "--format", format, "--threads", &threads, "-o", "%d"];
    words.into_iter().map(OsString::from).chain([book.path.clone().into()]).collect()
}

fn ours(book: &Book, scale: Scale, threads: usize) -> Vec<OsString> {
    let (format, threads) = (if book.is_bitonal { "pgm" } else { "ppm" }, threads.to_string());
    let words = [DJVUKIT, "render", "--quiet", scale.flag(), "--format", format, "--threads", &threads, "-o", "-"];
    words.into_iter().map(OsString::from).chain([book.path.clone().into()]).collect()
}

/// The commands take turns, so that a slow spell of the machine hits them alike.
fn best_costs(commands: &[Vec<OsString>]) -> Vec<Option<Cost>> {
    let round = || commands.iter().map(|command| measure(command)).collect::<Vec<_>>();
    let rounds: Vec<_> = (0..runs()).map(|_| round()).collect();
    let best =
        |index: usize| rounds.iter().filter_map(|round| round[index]).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    (0..commands.len()).map(best).collect()
}

/// Runs a command in an empty folder.
fn measure(command: &[OsString]) -> Option<Cost> {
    let (mut timed, scratch) = (Command::new("time"), Scratch::new());
    let report = scratch.join("peak");
    timed
        .current_dir(scratch.join(""))
        .args(["-f", "%M", "-o"])
        .arg(&report)
        .args(command)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut succeeded = false;
    let seconds = seconds(|| succeeded = timed.status().expect("GNU time is installed").success());
    let kilobytes = || fs::read_to_string(&report).unwrap().trim().parse::<f64>().unwrap();
    succeeded.then(|| Cost { seconds, megabytes: kilobytes() / 1024.0 })
}
