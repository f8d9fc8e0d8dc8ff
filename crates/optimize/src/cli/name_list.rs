//! An option's list of names, which are separated by commas and may hold commas themselves.

/// Splits each of `lists` at its commas. If that gives an item that `is_known` refuses, neighbours
/// that make a known item are joined again. What is still unknown is left for the caller to refuse.
pub(super) fn items(lists: &[String], is_known: impl Fn(&str) -> bool) -> Vec<String> {
    let mut items = Vec::new();
    for list in lists {
        let pieces: Vec<&str> = list.split(',').collect();
        let longest = match pieces.iter().all(|it| is_known(it)) {
            true => 1,
            false => pieces.len(),
        };
        let mut rest = &pieces[..];
        while !rest.is_empty() {
            let mut lengths = (2..=longest.min(rest.len())).rev();
            let length = lengths.find(|&it| is_known(&rest[..it].join(",")));
            let (item, others) = rest.split_at(length.unwrap_or(1));
            items.push(item.join(","));
            rest = others;
        }
    }
    items
}
