//! DjVuLibre's lists of pages.

/// The pages of a list such as `1,3,99999-4`, counting from 0.
///
/// Numbers outside the document mean its nearest page, `$` is the last one, and either end of a range may be left out.
pub fn parse(list: &str, page_count: usize) -> Result<Vec<usize>, String> {
    let last = page_count.saturating_sub(1);
    let page = |word: &str, absent: Option<usize>| match word.trim() {
        "" => absent,
        "$" => Some(last),
        digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(digits.parse().map_or(last, |number: usize| number.saturating_sub(1).min(last)))
        }
        _ => None,
    };
    let mut pages = Vec::new();
    for range in list.strip_suffix(',').unwrap_or(list).split(',') {
        let ends = match range.split_once('-') {
            Some((from, to)) => page(from, Some(0)).zip(page(to, Some(last))),
            None => page(range, None).map(|only| (only, only)),
        };
        match ends.ok_or_else(|| format!("\"{list}\" is not a list of pages, such as 1,3-5"))? {
            (from, to) if from <= to => pages.extend(from..=to),
            (from, to) => pages.extend((to..=from).rev()),
        }
    }
    Ok(pages)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_run_both_ways_and_stay_within_the_document() {
        assert_eq!(parse("1,3,99999-4", 6), Ok(vec![0, 2, 5, 4, 3]));
        assert_eq!(parse("0, $,-2,5-", 6), Ok(vec![0, 5, 0, 1, 4, 5]));
        assert!(["", "a", "1,,2", "1-2-3", "+1"].iter().all(|list| parse(list, 6).is_err()));
    }
}
